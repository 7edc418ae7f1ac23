package role

import "testing"

// paritySetup has groups of four, and parity on demand.
func paritySetup() ReceiverSetup {
	s := receiverSetup()
	s.Rules.Parity = ParityRules{GroupPackets: 4, OnDemand: true}
	return s
}

// 11.5.
func TestParityIsAskedForAtTheEndOfItsGroup(t *testing.T) {
	receiverRig(t, paritySetup()).play(`
		0 ODATA 0: Received 0, Released 1
		0 stops: trail none, seq none
		1 ODATA 2: Missed 1, Received 2
		1 stops: trail 1, seq -1
		1 NCF 1:                  # for one packet, and for a group that is not over
		1 NCF 0 end=4 count=1:
		200 ODATA 3: Received 3
		200 timer: NAK 0 end=4 count=1 to up
		200 stops: trail 1, seq none
		203 PARITY 0 end=4: Rebuilt 1, Recovered 1, Released 4
		204 PARITY 0 end=4 index=1:
		205 NCF 0 end=4 count=1:
		999 wait:`)
}

// 11.5. The back-off is divided by what is needed.
func TestOnlyAnNCFThatPromisesEnoughParitySuppresses(t *testing.T) {
	s := paritySetup()
	s.Timers.Backoff = 1000
	receiverRig(t, s).given("ODATA 3").play(`
		5 NCF 0 end=4 count=2:
		187 timer: NAK 0 end=4 count=3 to up    # 562 / 3
		188 NCF 0 end=4 count=2:                # so it backs off again at 197
		200 PARITY 0 end=4:
		201 NCF 0 end=4 count=2: Suppressed 0
		201 gaps: 0 StillAsking, 1 StillAsking, 2 StillAsking
		409 timer: NAK 0 end=4 count=2 to up    # 201 + 100 + 216 / 2
		410 RDATA 1: Recovered 1
		411 PARITY 0 end=4 index=1: Rebuilt 0, Recovered 0, Rebuilt 2, Recovered 2, Released 4`)
}

// 11.5.
func TestEachGroupHasItsOwnCountAndTimer(t *testing.T) {
	s := paritySetup()
	s.Timers.Backoff = 1000
	s.Timers.NCFWait = 5000
	receiverRig(t, s).given("ODATA 0", "ODATA 1").play(`
		0 PARITY 4 end=8: Missed 2, Missed 3, Missed 4, Missed 5, Missed 6, Missed 7
		146 timer: NAK 4 end=8 count=3 to up    # 439 / 3
		281 timer: NAK 0 end=4 count=2 to up    # 562 / 2
		300 PARITY 4 end=8 index=1:
		301 RDATA 5: Recovered 5
		302 RDATA 6: Recovered 6, Rebuilt 4, Recovered 4, Rebuilt 7, Recovered 7
		303 PARITY 0 trail=3 end=4: GaveUp 2, Skipped 2 PastTrail unconfirmed
		304 PARITY 0 end=4 index=1: Rebuilt 2, Recovered 2, Rebuilt 3, Recovered 3, Released 8`)
}

// 11.5, with the retries of 6.3.
func TestEachWaitForParityHasItsOwnRetries(t *testing.T) {
	s := paritySetup()
	s.Rules.NCFRetries = 2
	s.Rules.DataRetries = 1
	s.Rules.WaitGrowth = 2
	receiverRig(t, s).given("ODATA 1", "ODATA 3").play(`
		10 timer: NAK 0 end=4 count=2 to up
		30 timer: NAK 0 end=4 count=2 to up
		70 timer: GaveUp 0, GaveUp 2, Skipped 0 OutOfNCFRetries unconfirmed,
			Skipped 2 OutOfNCFRetries unconfirmed, Released 4
		71 NCF 0 end=4 count=2:
		999 gaps: 0 OutOfNCFRetries unconfirmed, 2 OutOfNCFRetries unconfirmed`)
	receiverRig(t, s).given("ODATA 1", "ODATA 3").play(`
		5 NCF 0 end=4 count=3:
		105 timer: NAK 0 end=4 count=2 to up
		115 timer: NAK 0 end=4 count=2 to up
		120 NCF 0 end=4 count=2:
		320 timer: GaveUp 0, GaveUp 2, Skipped 0 OutOfDataRetries, Skipped 2 OutOfDataRetries, Released 4
		999 gaps: 0 OutOfDataRetries, 2 OutOfDataRetries`)
}

// 11.4 and 11.5.
func TestWithProactiveParityAloneAReceiverAsksForPackets(t *testing.T) {
	s := receiverSetup()
	s.Rules.Parity = ParityRules{GroupPackets: 4, Proactive: 1}
	receiverRig(t, s).play(`
		0 ODATA 1: Missed 0, Received 1
		0 timer: NAK 0 to up
		0 stops: trail 0, seq none
		1 ODATA 3: Missed 2, Received 3
		1 timer: NAK 2 to up
		2 PARITY 0 end=4 proactive:
		3 RDATA 2: Recovered 2, Rebuilt 0, Recovered 0, Released 4
		999 wait:`)
}

// 11.5.
func TestAReceiverWaitsForTheProactiveParityBeforeItAsks(t *testing.T) {
	s := paritySetup()
	s.Rules.Parity.Proactive = 2
	receiverRig(t, s).given("ODATA 3").play(`
		1 PARITY 0 end=4 proactive:
		2 PARITY 0 end=4 index=1 proactive:
		2 timer: NAK 0 end=4 count=1 to up`)
	receiverRig(t, s).given("ODATA 3").play(`
		1 SPM 3:
		1 timer: NAK 0 end=4 count=3 to up`)
	receiverRig(t, s).given("ODATA 3").play(`
		1 ODATA 4: Received 4
		1 timer: NAK 0 end=4 count=3 to up`)
	receiverRig(t, s).given("ODATA 0", "ODATA 1", "ODATA 2", "ODATA 3", "ODATA 7").play(`
		1 PARITY 0 end=4 index=2:    # of an earlier group
		99 wait:`)
}

// 11.4: OPT_CURR_TGSIZE.
func TestAShortGroupEndsWhereItsLastPacketSays(t *testing.T) {
	receiverRig(t, paritySetup()).play(`
		0 ODATA 2 end=3: Missed 0, Missed 1, Received 2
		0 timer: NAK 0 end=3 count=2 to up`)
}

// 11.5.
func TestAReceiverAsksForPacketsWhereNoParityCanBeMade(t *testing.T) {
	receiverRig(t, paritySetup()).given("ODATA 1").play(`
		1 SPM 1:
		1 RDATA 1:
		2 SPM 1:    # the sender has paused
		2 timer: NAK 0 to up
		3 ODATA 3: Missed 2, Received 3
		3 timer: NAK 2 to up`)
	receiverRig(t, paritySetup()).given("ODATA 1", "ODATA 3").play(`
		1 SPM 3 trail=1: GaveUp 0, Skipped 0 PastTrail unconfirmed, Released 2
		2 NCF 0 end=4 count=2 gone:
		2 timer: NAK 2 to up
		12 timer: NAK 2 to up`)
}

func TestNoParityIsAskedForOnceItsPacketsAreGivenUp(t *testing.T) {
	s := paritySetup()
	receiverRig(t, s).given("ODATA 1", "ODATA 3").play(`
	1 SPM 3 trail=3: GaveUp 0, GaveUp 2, Skipped 0 PastTrail unconfirmed, Skipped 2 PastTrail unconfirmed, Released 4
	999 wait:`)

	s.Rules.NCFRetries = 0
	receiverRig(t, s).given("ODATA 1", "ODATA 3").play(`
		1 SPM 3 trail=1: GaveUp 0, Skipped 0 PastTrail unconfirmed, Released 2
		10 timer: GaveUp 2, Skipped 2 OutOfNCFRetries unconfirmed, Released 4`)
}

func TestAGroupThatIsForgottenTakesNoMemory(t *testing.T) {
	s := paritySetup()
	s.TrailIsFinal = true
	r := receiverRig(t, s).given("ODATA 3", "ODATA 7", "SPM 7 trail=4")
	if groups := r.agent.(*Receiver).decoder.groups; len(groups) != 1 || groups[0].seq != 4 {
		t.Errorf("the groups are %+v, want only that from 4", groups)
	}
	if groups := r.given("SPM 7 trail=8").agent.(*Receiver).decoder.groups; len(groups) != 0 {
		t.Errorf("the groups are %+v, want none", groups)
	}
}

func TestTheRulesOfANAKHoldForParity(t *testing.T) {
	s := paritySetup()
	s.Passive = true
	s.Rules.NCFRetries = 0
	receiverRig(t, s).given("ODATA 0", "ODATA 1").play(`
		0 ODATA 3: Missed 2, Received 3
		10 timer: GaveUp 2, Skipped 2 OutOfNCFRetries, Released 4
		10 gaps: 2 OutOfNCFRetries`)

	s = paritySetup()
	s.Rules.NeedsSPM = true
	receiverRig(t, s).given("ODATA 0", "ODATA 1", "ODATA 3").play(`
		1 gaps: 2 NoSPM
		1 SPM 7: Missed 4, Missed 5, Missed 6, Missed 7
		1 timer: NAK 4 end=8 count=4 to up`)

	s = paritySetup()
	s.Fallback = &Fallback{Timers: Timers{NCFWait: 30}}
	receiverRig(t, s).given("ODATA 3").play(`
		10 timer: FellBack 0, NAK 0 end=4 count=3 bypass to up
		40 timer: NAK 0 end=4 count=3 bypass to up`)
}

// 11.7.
func TestARepairServersReceiverRelaysProactiveParityAndWhatItRebuilds(t *testing.T) {
	s := paritySetup()
	s.Relays = true
	receiverRig(t, s).given("ODATA 1", "ODATA 3").play(`
		1 PARITY 0 end=4 proactive: PARITY 0 end=4 proactive to inward
		2 PARITY 0 end=4 index=1: Rebuilt 0, Recovered 0, RDATA 0 to inward,
			Rebuilt 2, Recovered 2, RDATA 2 to inward, Released 4`)
}

func TestAGroupWhosePacketsAskForThemselvesHeedsNoNCFForParity(t *testing.T) {
	s := paritySetup()
	s.Timers.Backoff = 1000
	receiverRig(t, s).given("ODATA 0", "ODATA 1", "ODATA 3").play(`
		1 NCF 0 end=4 count=1 gone:
		2 NCF 0 end=4 count=1:
		336 timer: NAK 2 to up    # 1 + 335`)
}

// 11.5.
func TestAGroupThatIsWholeBeforeItsEndAsksForNothing(t *testing.T) {
	receiverRig(t, paritySetup()).given("ODATA 3", "NCF 0 end=4 count=3", "ODATA 5", "RDATA 4", "ODATA 6").play(`
		1 ODATA 7: Received 7
		9 wait:`)
}
