"""Python's log records on a node's logger, and so on `/rosout`."""

import logging

from rclpy.node import Node


class ToRos(logging.Handler):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self._logger = node.get_logger()

    def emit(self, record: logging.LogRecord) -> None:
        # rclpy holds each line of code to one severity.
        if record.levelno > logging.WARNING:
            self._logger.error(self.format(record))
        elif record.levelno > logging.INFO:
            self._logger.warning(self.format(record))
        else:
            self._logger.info(self.format(record))
