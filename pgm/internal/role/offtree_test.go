package role

import "testing"

// offTreeRig stores the latest six packets, and fails at 50.
func offTreeRig(t *testing.T, packets ...string) *rig {
	r := receiverRig(t, receiverSetup())
	rules := &RepairRules{WindowPackets: 6, Parity: ParityRules{GroupPackets: 2, OnDemand: true}}
	r.agent = &OffTree{Agent: r.agent, Receiver: r.agent.(*Receiver), Rules: rules, FailsAt: 50}
	return r.given(packets...)
}

// 9.5.2.2.
func TestAnOffTreeRepairerRepairsOnlyWhatItsStoreHolds(t *testing.T) {
	offTreeRig(t, "ODATA 0", "ODATA 1", "ODATA 2", "ODATA 3", "ODATA 4", "ODATA 6").play(`
		1 POLL 0: POLR 0 repairer=9 to up
		2 NAK 1 repairer=9: NCF 1 repairer=9 to up, NNAK 1 repairer=9 to up, Repaired 1, RDATA 1 repairer=9 to up
		2 NAK 4 repairer=9: NCF 4 repairer=9 to up, NNAK 4 repairer=9 to up, Repaired 4, RDATA 4 repairer=9 to up
		2 NAK 6 repairer=9: NCF 6 repairer=9 to up, NNAK 6 repairer=9 to up, Repaired 6, RDATA 6 repairer=9 to up
		3 NAK 0 repairer=9: NCF 0 repairer=9 to up, NAK 0 repairer=9 to up    # it has left the store
		4 NAK 5 repairer=9: NCF 5 repairer=9 to up, NAK 5 repairer=9 to up    # it is lost here too
		5 NAK 7 repairer=9: NCF 7 repairer=9 to up, NAK 7 repairer=9 to up    # it has not come yet`)
}

// 9.5.2.2.
func TestAnOffTreeRepairHasTheSourcesTrailingEdge(t *testing.T) {
	offTreeRig(t, "ODATA 0", "ODATA 1", "ODATA 2", "ODATA 3 trail=2").play(`
		1 NAK 3 repairer=9: NCF 3 repairer=9 to up, NNAK 3 repairer=9 to up,
			Repaired 3, RDATA 3 trail=2 repairer=9 to up
		2 NAK 1 repairer=9: NCF 1 repairer=9 to up, NNAK 1 repairer=9 to up,
			Repaired 1, RDATA 1 trail=1 repairer=9 to up`)
}

// 11.7.
func TestAnOffTreeRepairerMakesParityOnlyOfAWholeGroup(t *testing.T) {
	offTreeRig(t, "ODATA 0", "ODATA 1", "ODATA 2", "ODATA 4").play(`
		1 NAK 0 end=2 count=2 repairer=9: NCF 0 end=2 count=2 repairer=9 to up, NNAK 0 repairer=9 to up,
			Encoded 0, PARITY 0 end=2 repairer=9 to up, Encoded 0, PARITY 0 end=2 index=1 repairer=9 to up
		2 NAK 2 end=4 count=1 repairer=9: NCF 2 end=4 count=1 repairer=9 to up, NAK 2 end=4 count=1 repairer=9 to up
		3 NAK 4 end=6 count=1 repairer=9: NCF 4 end=6 count=1 repairer=9 to up, NAK 4 end=6 count=1 repairer=9 to up`)
}

func TestAnOffTreeRepairerThatHasFailedOnlyReceives(t *testing.T) {
	offTreeRig(t, "ODATA 0").play(`
		49 POLL 0: POLR 0 repairer=9 to up
		50 POLL 0:
		50 NAK 0 repairer=9: Ignored 0
		51 ODATA 1: Received 1, Released 2`)
}
