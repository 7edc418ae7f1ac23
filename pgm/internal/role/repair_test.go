package role

import (
	"fmt"
	"testing"
)

// onBothServers plays a script to the sender and to a repair server. Each has sent packets 0 to 7.
func onBothServers(t *testing.T, rules RepairRules, script string) {
	t.Helper()
	const packets = 8
	sending := senderRules()
	sending.Repair = rules
	t.Run("sender", func(t *testing.T) {
		senderRig(t, sending, packetsAt(0, 0, 0, 0, 0, 0, 0, 0)).given().play(script)
	})
	t.Run("repairer", func(t *testing.T) {
		r := repairerRig(t, rules)
		for seq := range packets {
			r.given(fmt.Sprint("ODATA ", seq))
		}
		r.play(script)
	})
}

// 5.2, 5.3 and 9.3.4.
func TestAServerConfirmsAndRepairsWhatIsInItsWindow(t *testing.T) {
	onBothServers(t, RepairRules{WindowPackets: 5}, `
		1 NAK 2 from=1: Asked 2, Discarded 2
		2 NAK 3 from=1: Asked 3, NCF 3 to 1, Repaired 3, RDATA 3 trail=3 to 1
		3 NAK 2 more=4+7 from=0: Asked 2, AskedMore 4, AskedMore 7, Discarded 2, NCF 4 more=7 to 0,
			Repaired 4, RDATA 4 trail=3 to 0, Repaired 7, RDATA 7 trail=3 to 0
		4 NAK 2 more=4 from=0: Asked 2, AskedMore 4, Discarded 2, NCF 4 to 0, Repaired 4, RDATA 4 trail=3 to 0
		5 NAK 1 more=2 from=0: Asked 1, AskedMore 2, Discarded 1, Discarded 2`)
}

// 5.3.
func TestOneRepairAnswersAllNAKsOfAHold(t *testing.T) {
	onBothServers(t, RepairRules{WindowPackets: 5, Hold: 20}, `
		1 NAK 3 from=70: Asked 3, NCF 3 to 70
		2 NAK 4 from=1: Asked 4, NCF 4 to 1
		3 NAK 3 from=64: Asked 3, NCF 3 to 64
		4 NAK 3 from=63: Asked 3, NCF 3 to 63
		5 NAK 3 from=70: Asked 3, NCF 3 to 70
		20 NAK 3 from=0: Asked 3, NCF 3 to 0
		21 timer: Repaired 3, RDATA 3 trail=3 to 0, RDATA 3 trail=3 to 63, RDATA 3 trail=3 to 64, RDATA 3 trail=3 to 70
		21 NAK 3 from=2: Asked 3, NCF 3 to 2
		22 timer: Repaired 4, RDATA 4 trail=3 to 1
		41 timer: Repaired 3, RDATA 3 trail=3 to 2
		999 wait:`)
}

func TestARepairGoesAtLeastAsFarAsItsNCF(t *testing.T) {
	onBothServers(t, RepairRules{WindowPackets: 8, NCFToSubgroup: true}, `
		1 NAK 3 from=1: Asked 3, NCF 3 to all, Repaired 3, RDATA 3 to all`)
	parity := ParityRules{GroupPackets: 4, OnDemand: true}
	onBothServers(t, RepairRules{WindowPackets: 8, RepairToSubgroup: true, Parity: parity}, `
		1 NAK 3 from=1: Asked 3, NCF 3 to 1, Repaired 3, RDATA 3 to all
		2 NAK 0 end=4 count=1 from=1: Asked 0, NCF 0 end=4 count=1 to 1, Encoded 0, PARITY 0 end=4 to all`)
	onBothServers(t, RepairRules{WindowPackets: 8, RepairToSubgroup: true, Hold: 1}, `
		1 NAK 3 from=1: Asked 3, NCF 3 to 1
		2 timer: Repaired 3, RDATA 3 to all`)
}

// 11.4.
func TestParityOnDemandIsNewEachTime(t *testing.T) {
	onBothServers(t, RepairRules{WindowPackets: 8, Parity: ParityRules{GroupPackets: 4, OnDemand: true}}, `
		1 NAK 0 end=4 count=2 from=1: Asked 0, NCF 0 end=4 count=2 to 1,
			Encoded 0, PARITY 0 end=4 to 1, Encoded 0, PARITY 0 end=4 index=1 to 1
		2 NAK 4 end=8 count=1 from=1: Asked 4, NCF 4 end=8 count=1 to 1, Encoded 4, PARITY 4 end=8 to 1
		3 NAK 0 end=4 count=1 from=2: Asked 0, NCF 0 end=4 count=1 to 2, Encoded 0, PARITY 0 end=4 index=2 to 2
		4 NAK 4 end=8 count=1 from=1: Asked 4, NCF 4 end=8 count=1 to 1, Encoded 4, PARITY 4 end=8 index=1 to 1`)
}

// 11.4.
func TestAHoldEndsInAsMuchParityAsTheLargestCount(t *testing.T) {
	onBothServers(t, RepairRules{WindowPackets: 8, Hold: 20, Parity: ParityRules{GroupPackets: 4, OnDemand: true}}, `
		1 NAK 0 end=4 count=1 from=3: Asked 0, NCF 0 end=4 count=1 to 3
		2 NAK 0 end=4 count=2 from=1: Asked 0, NCF 0 end=4 count=2 to 1
		3 NAK 0 end=4 count=1 from=1: Asked 0, NCF 0 end=4 count=1 to 1
		4 NAK 0 from=2: Asked 0, NCF 0 to 2
		21 timer: Encoded 0, PARITY 0 end=4 to 1, PARITY 0 end=4 to 3, Encoded 0, PARITY 0 end=4 index=1 to 1
		24 timer: Repaired 0, RDATA 0 to 2
		999 wait:`)
}

// 11.4.
func TestParityNeedsItsWholeGroupInTheWindow(t *testing.T) {
	parity := ParityRules{GroupPackets: 4, OnDemand: true}
	onBothServers(t, RepairRules{WindowPackets: 5, Parity: parity}, `
		1 NAK 0 end=4 count=1 from=1: Asked 0, NCF 0 end=4 count=1 gone to 1`)
	onBothServers(t, RepairRules{WindowPackets: 4, Parity: parity}, `
		1 NAK 0 end=4 count=1 from=1: Asked 0, Discarded 3
		2 NAK 4 end=8 count=1 from=1: Asked 4, NCF 4 end=8 count=1 to 1, Encoded 4, PARITY 4 trail=4 end=8 to 1`)
}

// 15.2.
func TestAServersNCFsCarryTheBackoffOfTheirRoute(t *testing.T) {
	tuning := TuningRules{First: 16, Least: 1, Most: 99, Memory: 5}
	onBothServers(t, RepairRules{WindowPackets: 8, Hold: 20, Tuning: tuning}, `
		1 NAK 3 from=1: Asked 3, NCF 3 backoff=16 to 1
		2 NAK 3 from=1: Asked 3, NCF 3 backoff=32 to 1
		3 NAK 3 from=2: Asked 3, NCF 3 backoff=16 to 2`)
}

func TestAnEncoderRemembersTheLatest256Groups(t *testing.T) {
	rules := &ParityRules{GroupPackets: 2, Proactive: 3}
	var e encoder
	for _, step := range []struct{ group, wantIndex int32 }{
		{0, 3}, {1, 3}, {128, 3}, {255, 3}, {0, 4}, {256, 3}, {256, 4}, {1, 4}, {0, 3},
	} {
		if got := e.onDemand(rules, 2*step.group, 2*step.group+2).Options.Index; got != step.wantIndex {
			t.Fatalf("group %d has index %d, want %d", step.group, got, step.wantIndex)
		}
	}
}
