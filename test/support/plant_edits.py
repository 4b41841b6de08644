"""Edits that an integrator might make to a plant file while the fleet runs."""

from dataclasses import replace

from ahasp_planner.model import LaneSite


def without(mapping, name):
    return {key: value for key, value in mapping.items() if key != name}


def with_traffic(plant, **changes):
    return replace(plant, traffic=replace(plant.traffic, **changes))


def with_fleet(plant, **changes):
    return replace(plant, fleet=replace(plant.fleet, **changes))


def without_carrier(plant, name):
    through = tuple(other for other in plant.traffic.drive_through if other != name)
    plant = with_traffic(plant, drive_through=through)
    return with_fleet(plant, carriers=without(plant.fleet.carriers, name))


def without_lane(plant, *ends):
    lanes = [lane for lane in plant.site.lanes if {lane.start, lane.end} != set(ends)]
    return replace(plant, site=LaneSite(plant.site.stations.values(), lanes))


def with_station_moved(plant, name, metres):
    stations = (
        replace(at, x=at.x + metres * (at.name == name)) for at in plant.site.stations.values()
    )
    return replace(plant, site=LaneSite(stations, plant.site.lanes))


def random_edit(plant, rng):
    """One after which the floor is still as the plant says. It may raise `InputError`."""
    fleet, traffic, lane = plant.fleet, plant.traffic, rng.choice(plant.site.lanes)
    carrier, shuttle = rng.choice(list(fleet.carriers)), rng.choice(list(fleet.shuttles))
    edits = [
        lambda: without_carrier(plant, carrier),
        lambda: with_fleet(plant, shuttles=without(fleet.shuttles, shuttle)),
        lambda: with_fleet(plant, speed=fleet.speed / 2, load_time=1),
        lambda: without_lane(plant, lane.start, lane.end),
        lambda: with_traffic(plant, radius=traffic.radius * 1.2),
        lambda: with_traffic(plant, block=3.0),
        lambda: with_traffic(plant, drive_through=()),
        lambda: with_traffic(plant, exclusive=((lane.start, lane.end),)),
        lambda: with_traffic(plant, parking=None),
    ]
    if charging := plant.charging:
        edits.append(
            lambda: replace(plant, charging=replace(charging, chargers=charging.chargers[-1:]))
        )
    return rng.choice(edits)()
