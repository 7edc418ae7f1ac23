package role

import "testing"

func redirectingRig(t *testing.T, redirects Redirects) *rig {
	r := routerRig(t, routerRules())
	r.agent.(*Router).Redirects = &redirects
	return r
}

// withRepairer knows of off-tree repairer 20, behind link 2.
func withRepairer(t *testing.T) *rig {
	r := redirectingRig(t, Redirects{Polls: true, UpstreamFailsAt: Never})
	return r.given("POLR 0 repairer=20 from=2", "POLR 0 repairer=20 from=2")
}

// 9.5.3.
func TestARouterPollsOnceInEachWaitUntilItKnowsARepairer(t *testing.T) {
	redirectingRig(t, Redirects{Polls: true, UpstreamFailsAt: Never}).play(`
		0 NAK 5 from=1: Asked 5, NCF 5 to 1, POLL 0 to all, NAK 5 to up
		1 NCF 5:
		34 NAK 6 from=1: Asked 6, NCF 6 to 1, NAK 6 to up
		35 NAK 7 from=1: Asked 7, NCF 7 to 1, POLL 0 to all, NAK 7 to up
		36 NCF 6 more=7:
		37 POLR 0 repairer=20 from=2:
		99 NAK 8 from=1: Asked 8, NCF 8 to 1, NAK 8 repairer=20 to 2`)
}

// 9.5.3.1.
func TestARouterSendsAnOffTreeRepairOnToThoseWhoAsked(t *testing.T) {
	withRepairer(t).play(`
		0 NAK 7 from=1: Asked 7, NCF 7 to 1, NAK 7 repairer=20 to 2
		1 NCF 7 repairer=20 from=2:
		1 NNAK 7 repairer=20 from=2: NNAK 7 to up
		20 RDATA 7 repairer=20 from=2: RDATA 7 to 1
		21 NAK 4 end=8 count=1 from=1: Asked 4, NCF 4 end=8 count=1 to 1, NAK 4 end=8 count=1 repairer=20 to 2
		22 PARITY 4 end=8 repairer=20 from=2: PARITY 4 end=8 to 1
		999 wait:`)
}

// 9.5.3.1.
func TestARepairerIsNotAskedForWhatItsOwnLinkLacks(t *testing.T) {
	withRepairer(t).play(`
		0 NAK 7 from=2: Asked 7, NCF 7 to 2, NAK 7 to up
		1 NAK 4 end=8 count=1 from=2: Asked 4, NCF 4 end=8 count=1 to 2, NAK 4 end=8 count=1 to up
		2 POLR 0 repairer=30 from=64:
		3 NAK 8 from=2: Asked 8, NCF 8 to 2, NAK 8 repairer=30 to 64
		4 NAK 8 from=64: Asked 8, NCF 8 to 64, Eliminated 8
		5 NCF 7 more=8:
		5 NCF 4 end=8 count=1:
		55 NAK 8 from=1: Asked 8, NCF 8 to 1, NAK 8 to up`)
}

// 9.5.3.2.
func TestANAKThatARepairerHandsBackGoesUp(t *testing.T) {
	withRepairer(t).given("NAK 7 from=1", "NCF 7 repairer=20 from=2", "NCF 9").play(`
		1 NAK 7 repairer=20 from=2: NAK 7 to up
		2 NAK 7 repairer=20 from=2:
		3 NAK 8 repairer=20 from=2:
		3 NAK 9 repairer=20 from=2:
		11 timer: NAK 7 to up
		12 NCF 7:
		62 NAK 7 from=1: Asked 7, NCF 7 to 1, NAK 7 to up
		63 NCF 7:
		113 NAK 7 from=1: Asked 7, NCF 7 to 1, NAK 7 to up
		114 NAK 8 from=1: Asked 8, NCF 8 to 1, NAK 8 repairer=20 to 2`)
}

// 9.5.3.2. The state lasts for two waits of 35, and a repeat.
func TestARouterGivesUpASilentOffTreeRepairer(t *testing.T) {
	withRepairer(t).given("NAK 7 from=1").play(`
		10 timer: NAK 7 repairer=20 to 2
		20 timer: NAK 7 repairer=20 to 2
		30 timer: NAK 7 repairer=20 to 2
		40 timer: FellBack 7, NAK 7 to up
		50 timer: NAK 7 to up
		60 timer: NAK 7 to up
		70 timer: NAK 7 to up
		79 NAK 7 from=1: Asked 7, NCF 7 to 1, Eliminated 7
		100 NAK 8 from=1: Asked 8, NCF 8 to 1, POLL 0 to all, NAK 8 to up`)
}

// 9.5.3.2.
func TestARouterBypassesASilentRepairServerUntilItHearsItAgain(t *testing.T) {
	r := redirectingRig(t, Redirects{UpstreamFailsAt: 0})
	r.agent.(*Router).rules.NCFWait = 20
	r.play(`
		0 NAK 7 from=1: Asked 7, NCF 7 to 1, NAK 7 to up
		10 timer: NAK 7 to up
		20 timer: FellBack 7, NAK 7 bypass to up
		30 timer: NAK 7 bypass to up
		40 timer: NAK 7 bypass to up
		41 NCF 7 bypass:
		41 NCF 3 repairer=20 from=2:
		42 NAK 8 from=1: Asked 8, NCF 8 to 1, NAK 8 bypass to up
		52 timer: NAK 8 bypass to up
		70 NCF 8:
		71 NAK 9 from=1: Asked 9, NCF 9 to 1, NAK 9 to up`)
}
