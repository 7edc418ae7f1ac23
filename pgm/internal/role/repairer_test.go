package role

import (
	"fmt"
	"testing"
)

func repairerRig(t *testing.T, rules RepairRules) *rig {
	r := newRig(t)
	repairer := NewRepairer(r.port(), rigLinks, &rules, &ReceiverRules{SPMsRevealLoss: true})
	r.agent = repairer
	r.queries = map[string]func() string{
		"edges": func() string { return fmt.Sprintf("awaited %d, next %d", repairer.Awaited(), repairer.Next()) },
	}
	return r
}

func TestARepairServerPassesPacketsOnWithItsOwnTrailingEdge(t *testing.T) {
	repairerRig(t, RepairRules{WindowPackets: 2}).play(`
		0 ODATA 0: ODATA 0 to all
		0 edges: awaited 1, next 1
		1 ODATA 2: ODATA 2 trail=1 to all
		1 edges: awaited 1, next 3
		2 RDATA 1: RDATA 1 trail=1 first to all
		3 SPM 4 trail=4: SPM 4 trail=3 to all
		3 edges: awaited 3, next 5
		4 PARITY 4 end=8 proactive: PARITY 4 trail=6 end=8 proactive to all
		5 SPMR 0 from=1: SPMR 0 to up
		6 NNAK 7 from=1: NNAK 7 to up`)

	r := repairerRig(t, RepairRules{WindowPackets: 2})
	r.agent.(*Repairer).spmsRevealLoss = false
	r.play(`
		0 SPM 4: SPM 4 to all
		0 edges: awaited 0, next 0`)
}

func TestARepairServerOnlyConfirmsANAKForWhatItLacks(t *testing.T) {
	repairerRig(t, RepairRules{WindowPackets: 8}).given("ODATA 1").play(`
		1 NAK 0 from=1: Asked 0, NCF 0 to 1
		2 NAK 2 from=1: Asked 2, NCF 2 to 1
		3 RDATA 0: RDATA 0 first to all
		4 NAK 0 from=1: Asked 0, NCF 0 to 1, Repaired 0, RDATA 0 to 1`)
}

func TestARepairServerSaysWhatItHasGivenUp(t *testing.T) {
	repairerRig(t, RepairRules{WindowPackets: 8}).given("ODATA 0").play(`
		1 NCF 1 gone:
		1 edges: awaited 2, next 2
		2 ODATA 3: ODATA 3 to all
		2 edges: awaited 2, next 4
		3 NAK 1 from=1: Asked 1, NCF 1 gone to 1
		4 NAK 1 more=2+3 from=1: Asked 1, AskedMore 2, AskedMore 3, NCF 1 more=2+3 to 1, NCF 1 gone to 1,
			Repaired 3, RDATA 3 to 1`)
}

// 9.5.2.1.
func TestANullNAKGoesUpForEachRepair(t *testing.T) {
	rules := RepairRules{WindowPackets: 8, NullNAKs: true, Parity: ParityRules{GroupPackets: 2, OnDemand: true}}
	repairerRig(t, rules).given("ODATA 0", "ODATA 1").play(`
		1 NAK 1 from=1: Asked 1, NCF 1 to 1, Repaired 1, NNAK 1 to up, RDATA 1 to 1
		2 NAK 0 end=2 count=1 from=1: Asked 0, NCF 0 end=2 count=1 to 1, Encoded 0, NNAK 0 to up, PARITY 0 end=2 to 1`)
}

// 5.3.
func TestWhatLeavesTheStoreDuringItsHoldIsNotRepaired(t *testing.T) {
	rules := RepairRules{WindowPackets: 2, Hold: 5, Parity: ParityRules{GroupPackets: 2, OnDemand: true}}
	repairerRig(t, rules).given("ODATA 0", "ODATA 1").play(`
		1 NAK 0 more=1 from=1: Asked 0, AskedMore 1, NCF 0 more=1 to 1
		1 NAK 0 end=2 count=1 from=1: Asked 0, NCF 0 end=2 count=1 to 1
		2 ODATA 2: ODATA 2 trail=1 to all
		6 timer: Repaired 1, RDATA 1 trail=1 to 1
		999 wait:`)
}

// 11.7. It lacks packet 1, and has not heard of packet 3.
func TestARepairServerMakesParityOnceItsGroupIsWhole(t *testing.T) {
	rules := RepairRules{WindowPackets: 8, Parity: ParityRules{GroupPackets: 4, OnDemand: true}}
	repairerRig(t, rules).given("ODATA 0", "ODATA 2").play(`
		1 NAK 0 end=4 count=2 from=1: Asked 0, NCF 0 end=4 count=2 to 1
		2 NAK 0 end=4 count=3 from=2: Asked 0, NCF 0 end=4 count=3 to 2
		2 NAK 4 end=8 count=4 from=2: Asked 4, NCF 4 end=8 count=4 to 2
		3 ODATA 3: ODATA 3 to all
		4 RDATA 1: RDATA 1 first to all, Encoded 0, PARITY 0 end=4 to 2
		999 wait:`)
	repairerRig(t, rules).given("ODATA 3", "NCF 1 gone").play(`
		1 NAK 0 end=4 count=4 from=1: Asked 0, NCF 0 end=4 count=4 gone to 1`)

	rules.Hold = 1
	repairerRig(t, rules).given("ODATA 0", "ODATA 2", "ODATA 3").play(`
		1 NAK 0 end=4 count=2 from=1: Asked 0, NCF 0 end=4 count=2 to 1
		10 RDATA 1: RDATA 1 first to all
		11 timer: Encoded 0, PARITY 0 end=4 to 1`)
}
