package role

import (
	"fmt"
	"testing"
)

func routerRules() RouterRules {
	return RouterRules{
		NAKRepeat: 10, NCFWait: 35, Elimination: 50, DataWait: 100,
		Parity: ParityRules{GroupPackets: 4, OnDemand: true},
	}
}

func routerRig(t *testing.T, rules RouterRules) *rig {
	r := newRig(t)
	router := NewRouter(r.port(), rigLinks, &rules)
	r.agent = router
	r.queries = map[string]func() string{
		"edges": func() string { return fmt.Sprintf("trail %d, next %d", router.Trail(), router.Next()) },
	}
	return r
}

// 7.1 and 7.8.
func TestARouterPassesOnAllButRepairsThatNobodyAskedFor(t *testing.T) {
	routerRig(t, routerRules()).play(`
		0 ODATA 4 trail=2: ODATA 4 trail=2 to all
		0 edges: trail 0, next 5
		1 SPM 4: SPM 4 to all
		2 SPMR 0 from=1: SPMR 0 to up
		3 RDATA 3: Discarded 3
		4 RDATA 6 first: RDATA 6 first to all
		4 RDATA 5 first: RDATA 5 first to all
		4 edges: trail 0, next 7
		5 PARITY 4 end=8 proactive: PARITY 4 end=8 proactive to all
		6 PARITY 4 end=8 index=1: Discarded 4`)
}

// 7.2 and 7.3.
func TestARouterRepeatsANAKForAsLongAsItWaitsForAnNCF(t *testing.T) {
	routerRig(t, routerRules()).play(`
		0 NAK 5 from=1: Asked 5, NCF 5 to 1, NAK 5 to up
		10 timer: NAK 5 to up
		20 timer: NAK 5 to up
		30 timer: NAK 5 to up
		34 NAK 5 from=2: Asked 5, NCF 5 to 2, Eliminated 5
		35 NAK 5 from=0: Asked 5, NCF 5 to 0, NAK 5 to up
		45 timer: NAK 5 to up
		46 RDATA 5: RDATA 5 to 0
		47 RDATA 5: Discarded 5
		999 wait:`)
}

// 7.4 and 7.8.
func TestARouterEliminatesNAKsForATimeAfterTheNCF(t *testing.T) {
	routerRig(t, routerRules()).given("NAK 5 from=3").play(`
		2 NCF 5:
		51 NAK 5 from=1: Asked 5, NCF 5 to 1, Eliminated 5
		52 NAK 5 from=1: Asked 5, NCF 5 to 1, NAK 5 to up
		53 RDATA 5: RDATA 5 to 1, RDATA 5 to 3`)
}

// 7.4 and 9.3.3.
func TestARoutersStateLastsUntilItsWaitForDataEnds(t *testing.T) {
	routerRig(t, routerRules()).given("NAK 5 more=6 from=3").play(`
		2 NCF 5 more=6:
		101 RDATA 5: RDATA 5 to 3
		102 RDATA 6: Discarded 6`)
}

// 7.5 and 9.3.3.
func TestAListGoesUpIntactUnlessAllOfItIsAnticipatedOrEliminated(t *testing.T) {
	routerRig(t, routerRules()).play(`
		0 NCF 5:
		1 NAK 5 more=6+7 from=1: Asked 5, NCF 5 more=6+7 to 1, NAK 5 more=6+7 to up
		2 NAK 6 more=7 from=2: Asked 6, NCF 6 more=7 to 2, Eliminated 6, Eliminated 7
		3 NAK 7 more=8 from=2: Asked 7, NCF 7 more=8 to 2, NAK 7 more=8 to up
		4 RDATA 5: RDATA 5 to 1
		11 timer: NAK 6 to up, NAK 7 to up`)
}

// 7.2.
func TestARoutersRepairGoesWhereverItsNCFHasGone(t *testing.T) {
	rules := routerRules()
	rules.NCFToSubgroup = true
	routerRig(t, rules).play(`
		0 NAK 5 from=1: Asked 5, NCF 5 to all, NAK 5 to up
		1 RDATA 5: RDATA 5 to all
		2 NAK 4 end=8 count=1 from=1: Asked 4, NCF 4 end=8 count=1 to all, NAK 4 end=8 count=1 to up
		3 PARITY 4 end=8: PARITY 4 end=8 to all`)
}

func TestARouterPassesOnThatAPacketIsGone(t *testing.T) {
	routerRig(t, routerRules()).given("NAK 5 from=1", "NAK 4 end=8 count=1 from=1").play(`
		1 NCF 5 backoff=7 gone: NCF 5 gone to all
		2 NCF 4 end=8 count=1 gone: NCF 4 end=8 count=1 gone to all
		3 NCF 6 gone: NCF 6 gone to all
		999 wait:`)
}

// 15.2.
func TestARoutersNCFsCarryItsOwnBackoff(t *testing.T) {
	rules := routerRules()
	rules.Tuning = TuningRules{First: 16, Least: 1, Most: 99, Memory: 5}
	routerRig(t, rules).play(`
		0 NAK 5 from=1: Asked 5, NCF 5 backoff=16 to 1, NAK 5 to up
		1 NAK 5 from=1: Asked 5, NCF 5 backoff=32 to 1, Eliminated 5`)
}

// 11.6.
func TestARouterGivesEachLinkTheParityThatItAskedFor(t *testing.T) {
	routerRig(t, routerRules()).play(`
		0 NAK 4 end=8 count=1 from=2: Asked 4, NCF 4 end=8 count=1 to 2, NAK 4 end=8 count=1 to up
		1 NAK 4 end=8 count=2 from=1: Asked 4, NCF 4 end=8 count=2 to 1, NAK 4 end=8 count=2 to up
		2 NAK 4 end=8 count=2 from=0: Asked 4, NCF 4 end=8 count=2 to 0, Eliminated 4
		3 NAK 4 end=8 count=1 from=1: Asked 4, NCF 4 end=8 count=2 to 1, Eliminated 4
		4 NCF 4 end=8 count=1:    # too few
		11 timer: NAK 4 end=8 count=2 to up
		12 PARITY 4 end=8: PARITY 4 end=8 to 0, PARITY 4 end=8 to 1, PARITY 4 end=8 to 2
		21 timer: NAK 4 end=8 count=1 to up
		22 NCF 4 end=8 count=1:
		99 PARITY 4 end=8 index=1: PARITY 4 end=8 index=1 to 0, PARITY 4 end=8 index=1 to 1
		99 PARITY 4 end=8 index=2: Discarded 4`)
}

// 7.5 and 11.6.
func TestAnNCFAnticipatesNAKsForAsMuchParityAsItPromises(t *testing.T) {
	routerRig(t, routerRules()).given("NCF 4 end=8 count=2").play(`
		49 NAK 4 end=8 count=2 from=1: Asked 4, NCF 4 end=8 count=2 to 1, Eliminated 4
		50 NAK 4 end=8 count=1 from=2: Asked 4, NCF 4 end=8 count=1 to 2, NAK 4 end=8 count=2 to up`)
	routerRig(t, routerRules()).given("NCF 4 end=8 count=2").play(`
		1 PARITY 4 end=8:
		2 PARITY 4 end=8 index=1:
		3 PARITY 4 end=8 index=2: Discarded 4`)
}

// 9.5.3.
func TestNullNAKsAreEliminatedAndEliminateNoNAK(t *testing.T) {
	routerRig(t, routerRules()).play(`
		0 NNAK 5 from=1: NNAK 5 to up
		49 NNAK 5 from=2: Eliminated 5
		50 NNAK 5 from=2: NNAK 5 to up
		51 NAK 5 from=1: Asked 5, NCF 5 to 1, NAK 5 to up
		52 NNAK 5 from=2: Eliminated 5`)
}

// 7.4. Numbers that lie 1024 apart share a place in the table of states.
func TestAStateEndsOnTimeThoughItsPlaceIsTaken(t *testing.T) {
	routerRig(t, routerRules()).given("NCF 0 more=1024+2048+3072").play(`
		99 RDATA 2048:
		100 RDATA 3072: Discarded 3072`)
}
