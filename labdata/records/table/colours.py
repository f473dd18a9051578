from labdata.display.charts import colour
from labdata.records.models import Campaign


def mix_colours(campaign: Campaign) -> dict[str, str]:
    """One colour per mix code, the same in every figure."""
    return {code: colour(index) for index, code in enumerate(campaign.mix_set.values_list("code", flat=True))}
