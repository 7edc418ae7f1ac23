package role

import (
	"fmt"
	"strings"
	"testing"
)

// receiverSetup has no back-off, waits 10 for an NCF and 100 for data, and never gives up.
//
// With a back-off of 1000, its stream gives these, for the first attempt and the later ones:
//
//	packet 0: 566, 745    packet 2: 335, 128    parity of group 0: 562, 774, 216
//	packet 1:  88, 459    packet 3: 689, 905    parity of group 4: 439
func receiverSetup() ReceiverSetup {
	return ReceiverSetup{
		Rules: &ReceiverRules{
			ForgetAfter: noSeq,
			NCFRetries:  -1, DataRetries: -1, WindowPackets: noSeq, SPMsRevealLoss: true, RepairsRevealLoss: true,
		},
		Timers:   Timers{NCFWait: 10, DataWait: 100},
		Backoffs: 1,
	}
}

func receiverRig(t *testing.T, setup ReceiverSetup) *rig {
	r := newRig(t)
	setup.Port = r.port()
	receiver := NewReceiver(setup)
	r.agent = &receiver
	r.queries = map[string]func() string{
		"gaps": func() string {
			var gaps []string
			for seq, fault := range receiver.Gaps() {
				gaps = append(gaps, fmt.Sprint(seq, " ", faultText(fault)))
			}
			return strings.Join(gaps, ", ")
		},
		"edges": func() string { return fmt.Sprintf("awaited %d, next %d", receiver.Awaited(), receiver.Next()) },
		"stops": func() string {
			trail, seq := receiver.Stops()
			return strings.ReplaceAll(fmt.Sprintf("trail %d, seq %d", trail, seq), fmt.Sprint(noSeq), "none")
		},
	}
	return r
}

// 6.1.
func TestDataIsReleasedInOrderAndOnce(t *testing.T) {
	receiverRig(t, receiverSetup()).play(`
		0 stops: trail none, seq none
		0 ODATA 0: Received 0, Released 1
		1 ODATA 0:
		2 ODATA 3: Missed 1, Missed 2, Received 3
		2 timer: NAK 1 to up, NAK 2 to up
		3 RDATA 2: Recovered 2
		4 RDATA 2:
		4 edges: awaited 1, next 4
		4 gaps: 1 StillAsking unconfirmed
		4 stops: trail 1, seq none
		4 deadline: 12
		5 RDATA 1: Recovered 1, Released 4
		5 deadline: never
		999 stops: trail none, seq none`)
}

// 6.2 and 6.3, and the libraries' own rules.
func TestWhatRevealsALoss(t *testing.T) {
	s := receiverSetup()
	receiverRig(t, s).play(`
		0 NCF 5:
		1 SPM 1: Missed 0, Missed 1
		1 timer: NAK 0 to up, NAK 1 to up
		2 RDATA 3: Missed 2, Received 3
		2 timer: NAK 2 to up`)

	s.Rules.SPMsRevealLoss = false
	s.Rules.RepairsRevealLoss = false
	receiverRig(t, s).play(`
		1 SPM 1:
		2 RDATA 2: Overlooked 0, Overlooked 1, Received 2, Skipped 0 Unnoticed, Skipped 1 Unnoticed, Released 3
		99 gaps: 0 Unnoticed, 1 Unnoticed
		99 ODATA 4: Missed 3, Received 4
		99 timer: NAK 3 to up`)

	s.Rules.NCFsRevealLoss = true
	s.Rules.WindowPackets = 3
	receiverRig(t, s).play(`
		0 NCF 1: Missed 0, Missed 1, Suppressed 1
		0 timer: NAK 0 to up
		1 NCF 2: Missed 2, Suppressed 2
		2 NCF 3: Missed 3, GaveUp 0, Skipped 0 PastWindow unconfirmed, Suppressed 3`)
}

// 6.3.
func TestAnNCFSuppressesANAKThatIsNotSentYet(t *testing.T) {
	s := receiverSetup()
	s.Timers.Backoff = 1000
	receiverRig(t, s).play(`
		0 ODATA 3: Missed 0, Missed 1, Missed 2, Received 3
		88 timer: NAK 1 to up
		90 NCF 1:
		91 NCF 0: Suppressed 0
		92 NCF 0:
		93 RDATA 1: Recovered 1
		335 timer: NAK 2 to up
		473 timer: NAK 2 to up    # 335 + 10 + 128
		474 RDATA 2: Recovered 2
		937 timer: NAK 0 to up    # 92 + 100 + 745
		938 gaps: 0 StillAsking`)
}

// 6.3: NAK_NCF_RETRIES and NAK_DATA_RETRIES.
func TestEachWaitHasItsOwnRetries(t *testing.T) {
	s := receiverSetup()
	s.Rules.NCFRetries = 2
	s.Rules.DataRetries = 1
	receiverRig(t, s).given("ODATA 1").play(`
		10 timer: NAK 0 to up
		20 timer: NAK 0 to up
		30 timer: GaveUp 0, Skipped 0 OutOfNCFRetries unconfirmed, Released 2
		40 NCF 0:
		999 gaps: 0 OutOfNCFRetries unconfirmed
		999 RDATA 0: Recovered 0`)
	receiverRig(t, s).given("ODATA 1").play(`
		5 NCF 0:
		105 timer: NAK 0 to up
		115 timer: NAK 0 to up
		120 NCF 0:
		130 NCF 0:
		230 timer: GaveUp 0, Skipped 0 OutOfDataRetries, Released 2
		999 gaps: 0 OutOfDataRetries`)
}

func TestEachWaitGrowsWithItsOwnTimeouts(t *testing.T) {
	s := receiverSetup()
	s.Rules.WaitGrowth = 2
	receiverRig(t, s).given("ODATA 1").play(`
		10 timer: NAK 0 to up
		30 timer: NAK 0 to up
		70 timer: NAK 0 to up
		75 NCF 0:
		175 timer: NAK 0 to up
		180 NCF 0:
		380 timer: NAK 0 to up
		460 timer: NAK 0 to up`)
}

func TestAPassiveReceiverRunsItsTimersAndSendsNothing(t *testing.T) {
	s := receiverSetup()
	s.Passive = true
	s.Rules.NCFRetries = 1
	s.Rules.SPMRequest = 5
	receiverRig(t, s).play(`
		0 ODATA 1: Missed 0, Received 1
		20 timer: GaveUp 0, Skipped 0 OutOfNCFRetries, Released 2
		99 gaps: 0 OutOfNCFRetries`)
}

// 3.4 and 6.3.
func TestWhatFallsBehindTheTrailingEdgeIsGivenUp(t *testing.T) {
	s := receiverSetup()
	receiverRig(t, s).given("ODATA 3").play(`
		1 SPM 3:
		2 SPM 3 trail=2: GaveUp 0, GaveUp 1, Skipped 0 PastTrail unconfirmed, Skipped 1 PastTrail unconfirmed
		3 RDATA 0: Recovered 0
		3 gaps: 1 PastTrail unconfirmed, 2 StillAsking unconfirmed
		3 stops: trail 2, seq none
		4 ODATA 4 trail=3: Received 4, GaveUp 2, Skipped 2 PastTrail unconfirmed, Released 5`)
	receiverRig(t, s).play(`
		0 ODATA 3 trail=2: Overlooked 0, GaveUp 0, Skipped 0 PastTrail,
			Overlooked 1, GaveUp 1, Skipped 1 PastTrail, Missed 2, Received 3
		0 timer: NAK 2 to up`)
	receiverRig(t, s).play(`
		0 SPM 1 trail=1: Overlooked 0, GaveUp 0, Skipped 0 PastTrail, Missed 1
		0 timer: NAK 1 to up`)
}

func TestWhatFallsBehindAFinalEdgeIsForgotten(t *testing.T) {
	s := receiverSetup()
	s.TrailIsFinal = true
	s.Rules.NCFRetries = 0
	receiverRig(t, s).given("ODATA 3", "NCF 0").play(`
		2 SPM 3 trail=2: GaveUp 0, GaveUp 1, Skipped 0 PastTrail, Skipped 1 PastTrail unconfirmed, Forgot 0, Forgot 1
		2 stops: trail 2, seq none
		3 RDATA 0:
		10 timer: GaveUp 2, Skipped 2 OutOfNCFRetries unconfirmed, Released 4
		10 stops: trail 2, seq none
		11 SPM 3 trail=3: Forgot 2
		11 stops: trail none, seq none`)
}

// 3.4: RXW_SIZE.
func TestAFullWindowGivesUpItsOldestGap(t *testing.T) {
	s := receiverSetup()
	s.Rules.WindowPackets = 3
	receiverRig(t, s).given("ODATA 0", "ODATA 2").play(`
		1 stops: trail 1, seq 4
		1 ODATA 3: Received 3
		2 ODATA 4: Received 4, GaveUp 1, Skipped 1 PastWindow unconfirmed, Released 5`)
	receiverRig(t, s).given("ODATA 1").play(`
		1 ODATA 4: Missed 2, Missed 3, Received 4, GaveUp 0, Skipped 0 PastWindow unconfirmed, Released 2`)

	s.Rules.EvictsData = true
	receiverRig(t, s).given("ODATA 1").play(`
		1 ODATA 4: Missed 2, Missed 3, Received 4, GaveUp 0, Skipped 0 PastWindow unconfirmed, Skipped 1 BehindGap`)
}

// 9.3.
func TestPacketsThatAreMissedTogetherShareANAK(t *testing.T) {
	s := receiverSetup()
	s.Timers.Backoff = 1000
	s.Rules.ListLength = 3
	receiverRig(t, s).given("ODATA 0", "ODATA 6").play(`
		88 timer: NAK 1 more=2+3 to up, NAK 4 more=5 to up
		89 NCF 1 more=2+4:
		89 gaps: 1 StillAsking, 2 StillAsking, 3 StillAsking unconfirmed, 4 StillAsking, 5 StillAsking unconfirmed
		97 wait:`)

	s.Rules.RepeatsList = true
	receiverRig(t, s).given("ODATA 0", "ODATA 6").play(`
		88 timer: NAK 1 more=2+3 to up, NAK 4 more=5 to up, NAK 4 to up`)
	receiverRig(t, s).given("ODATA 0", "ODATA 2").play(`
		88 timer: NAK 1 to up
		557 timer: NAK 1 to up    # 88 + 10 + 459`)

	s.Rules.ListLength = 1
	receiverRig(t, s).given("ODATA 0").play(`
		0 ODATA 3: Missed 1, Missed 2, Received 3
		88 timer: NAK 1 to up, NAK 2 to up`)
}

func TestBackoffsInTurnWaitForTheEarlierOnes(t *testing.T) {
	s := receiverSetup()
	s.Timers.Backoff = 1000
	s.Rules.BackoffsInTurn = true
	receiverRig(t, s).given("ODATA 4").play(`
		566 timer: NAK 0 to up, NAK 1 to up, NAK 2 to up
		689 timer: NAK 3 to up
		1321 timer: NAK 0 to up, NAK 1 to up, NAK 2 to up    # 566 + 10 + 745`)
	receiverRig(t, s).given("ODATA 3").play(`
		100 NCF 0: Suppressed 0
		100 timer: NAK 1 to up
		101 RDATA 2: Recovered 2
		569 timer: NAK 1 to up    # 100 + 10 + 459`)
	receiverRig(t, s).given("ODATA 3").play(`
		10 NCF 1: Suppressed 1
		566 timer: NAK 0 to up, NAK 2 to up
		569 timer: NAK 1 to up    # 10 + 100 + 459`)

	// A list is in rising order, whatever that of the turns.
	s.Rules.ListLength = 3
	receiverRig(t, s).given("ODATA 0", "ODATA 2", "ODATA 4").play(`
		1 NCF 1: Suppressed 1
		689 timer: NAK 1 more=3 to up    # packet 1 is due at 1 + 100 + 459`)
}

// 6.2 and appendix C.
func TestAReceiverWithoutAnSPMAsksForOne(t *testing.T) {
	s := receiverSetup()
	s.Rules.SPMRequest = 5
	receiverRig(t, s).play(`
		0 NCF 7:
		1 ODATA 1: Missed 0, Received 1
		1 timer: NAK 0 to up
		6 timer: SPMR 0 to up`)
	receiverRig(t, s).given("ODATA 0").play(`
		4 SPM 0:
		99 wait:`)

	s.Rules.SPMRequest = 1
	receiverRig(t, s).given("ODATA 0").play(`
		1 timer: SPMR 0 to up`)

	s.Rules.SPMRequest = 5
	s.Rules.NeedsSPM = true
	receiverRig(t, s).play(`
		0 stops: trail none, seq -1
		0 ODATA 0: Received 0, Released 1
		2 ODATA 2: Missed 1, Received 2
		2 timer: GaveUp 1, Skipped 1 NoSPM, Released 3
		5 timer: SPMR 0 to up
		6 ODATA 3: Received 3, Released 4
		6 stops: trail none, seq -1
		20 SPM 3:
		20 stops: trail none, seq none
		20 gaps: 1 NoSPM
		21 ODATA 5: Missed 4, Received 5
		21 timer: NAK 4 to up`)

	s.Rules.SPMRequest = 0
	receiverRig(t, s).play(`
		0 ODATA 1: Missed 0, Received 1
		0 timer: GaveUp 0, Skipped 0 NoSPM, Released 2
		99 gaps: 0 NoSPM`)
}

// Appendix E.
func TestAnNCFSetsTheBackoff(t *testing.T) {
	receiverRig(t, receiverSetup()).given("NCF 7 backoff=1000", "NCF 7 more=8", "ODATA 1").play(`
		566 timer: NAK 0 to up
		567 NCF 0 backoff=1:
		667 timer: NAK 0 to up`)
}

// 9.5.4.
func TestAReceiverFallsBackUntilItHearsItsServerAgain(t *testing.T) {
	s := receiverSetup()
	s.Fallback = &Fallback{Timers: Timers{NCFWait: 30, DataWait: 300}}
	receiverRig(t, s).given("ODATA 1").play(`
		10 timer: FellBack 0, NAK 0 bypass to up
		11 SPM 1:
		40 timer: NAK 0 bypass to up
		45 NCF 0 bypass:
		345 timer: NAK 0 bypass to up
		346 RDATA 0: Recovered 0, Released 2
		350 NCF 7:
		350 NCF 8:
		351 ODATA 3: Missed 2, Received 3
		351 timer: NAK 2 to up
		361 timer: FellBack 2, NAK 2 bypass to up`)
}

func TestARepairServersReceiverRelaysWhatIsNew(t *testing.T) {
	s := receiverSetup()
	s.Relays = true
	receiverRig(t, s).play(`
		0 ODATA 1: Missed 0, Received 1, ODATA 1 to inward
		0 timer: NAK 0 to up
		1 RDATA 1:
		2 SPM 1: SPM 1 to inward
		3 NCF 0:
		4 NCF 0 gone: GaveUp 0, NCF 0 gone to inward, Skipped 0 PastTrail, Released 2
		999 gaps: 0 PastTrail
		999 RDATA 0: Recovered 0, RDATA 0 to inward`)
}

func TestAReceiverTakesNoPacketWhoseGapsItHasNoMemoryFor(t *testing.T) {
	s := receiverSetup()
	s.Relays = true
	r := receiverRig(t, s)
	r.freeBytes = 0
	r.play(`
		0 ODATA 1:
		0 edges: awaited 0, next 0`)
}

func TestAReceiverHeedsWhatPassesItsStops(t *testing.T) {
	s := receiverSetup()
	s.Rules.WindowPackets = 3
	r := receiverRig(t, s).given("ODATA 0", "ODATA 2").agent.(*Receiver)
	for p, want := range map[string]bool{"ODATA 3 trail=1": false, "ODATA 3 trail=2": true, "ODATA 4": true} {
		if r.Heeds(parsePacket(p)) != want {
			t.Errorf("with a gap at 1 and a window of 3, Heeds(%s) is %t", p, !want)
		}
	}
}

func TestExtendReleasesUnlessThereIsAGap(t *testing.T) {
	r := receiverRig(t, receiverSetup()).given("ODATA 0")
	r.queries["extend"] = func() string { return fmt.Sprint(r.agent.(*Receiver).Extend(3)) }
	r.play(`
		0 extend: true
		0 edges: awaited 4, next 4
		1 ODATA 5: Missed 4, Received 5
		1 timer: NAK 4 to up
		2 extend: false
		2 edges: awaited 4, next 9
		3 RDATA 4: Recovered 4, Released 9`)
}
