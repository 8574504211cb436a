from syssim.scenario.schema import Scenario


def checked_scenario(scenario: Scenario) -> Scenario:
    scenario.proposal.check(scenario.direction, scenario.carrier.subbands)
    return scenario
