"""What is simulated for the outlook. The library keeps its simulator, for `reproduce`."""

from typing import Any

from nested_resetting.measurement.outlook import OutlookPlan


def questions(**settings: Any) -> OutlookPlan:
    """`settings` are the section `outlook` of the configuration, and the generator."""
    return OutlookPlan(**settings)
