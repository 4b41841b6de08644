"""The coordinator's parts, in their order. Each is handed the earlier ones that it reads."""

from ahasp_planner.execution.charging.batteries import Batteries
from ahasp_planner.execution.charging.policy import Policy
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.equipment.permits import Permits
from ahasp_planner.execution.events import Instant
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.health import Health
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.opening import open_floor
from ahasp_planner.execution.intake.feedback import Feedback
from ahasp_planner.execution.intake.fleet_orders import FleetOrders
from ahasp_planner.execution.intake.task_orders import TaskOrders
from ahasp_planner.execution.release.dispatch import Dispatch
from ahasp_planner.execution.release.gates import Gates
from ahasp_planner.execution.release.progress import Progress
from ahasp_planner.execution.release.requests import Requests
from ahasp_planner.execution.schedule.duty import Duty
from ahasp_planner.execution.schedule.forecast import Forecast
from ahasp_planner.execution.schedule.pace import Pace
from ahasp_planner.execution.schedule.routes import LiveSchedule
from ahasp_planner.execution.schedule.searches import Searches
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model import Problem


class Parts:
    """As the store has them. Raises `InputError` if the plant does not fit that."""

    def __init__(
        self, plant: Problem, settings: Settings, store: Store, first_id: int, now: Instant
    ) -> None:
        self.settings, self.store = settings, store
        self.clock = clock = Clock(now, settings.agv_timeout)
        self.book = book = Book(store, clock, settings)
        self.roster = roster = Roster(plant, store, clock, settings, first_id)
        self.chambers = chambers = Chambers(plant, book, roster)
        self.permits = permits = Permits(plant, store, roster, clock, settings)
        self.floor = floor = open_floor(plant, store, book, roster, chambers, clock, settings)
        self.batteries = batteries = Batteries(plant, store, book, roster, clock)
        self.charging = charging = Policy(book, roster, floor, chambers, batteries, clock)
        holds = permits.outage_of_step, charging.stranded
        self.health = health = Health(book, roster, floor, *holds, clock, settings)

        self.pace = pace = Pace(store, settings.learn_pace)
        self.duty = duty = Duty(book, roster, floor, charging, chambers, permits)
        self.forecast = forecast = Forecast(book, floor, batteries, pace, clock)
        self.schedule = schedule = LiveSchedule(
            store, book, roster, batteries, duty, forecast, clock, settings
        )
        self.searches = Searches(book, roster, duty, forecast, schedule, clock, settings)

        progress = Progress(book, roster, health)
        self.gates = gates = Gates(
            book, roster, permits, floor, chambers, charging, forecast, schedule, clock
        )
        self.requests = Requests(book, roster, permits, floor, forecast, schedule, gates, clock)
        self.dispatch = Dispatch(book, roster, floor, batteries, schedule, gates, progress, clock)
        self.feedback = Feedback(book, roster, floor, health, batteries, pace, progress, clock)
        self.task_orders = TaskOrders(
            book, roster, floor, chambers, health, progress, clock, settings
        )
        self.fleet_orders = FleetOrders(book, roster, floor, health, batteries, charging)
