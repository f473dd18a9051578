from labdata.exchange.services import start_export


def populate(lab, records):
    parameters = {"specimen": records["specimen"].pk}
    records["export"] = start_export(lab.manager, lab.campaign, "beam_report", parameters)
