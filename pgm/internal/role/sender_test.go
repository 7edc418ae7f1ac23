package role

import (
	"fmt"
	"testing"

	"pgmsim/sim"
)

// A listOutbox has a packet for each of its times, of 100 bytes unless it has sizes.
type listOutbox struct {
	times []sim.Time
	sizes []int
	taken int32
}

func packetsAt(times ...sim.Time) *listOutbox { return &listOutbox{times: times} }

func (o *listOutbox) ReadyAt() sim.Time {
	if int(o.taken) == len(o.times) {
		return Never
	}
	return o.times[o.taken]
}

func (o *listOutbox) Fill(sim.Time) int { return o.Payload(o.taken) }

func (o *listOutbox) Take(sim.Time) { o.taken++ }

func (o *listOutbox) Payload(seq int32) int {
	if o.sizes == nil {
		return 100
	}
	return o.sizes[seq]
}

// senderRules have no SPMs, no limits and no hold.
func senderRules() SenderRules {
	return SenderRules{Until: Never, Repair: RepairRules{WindowPackets: noSeq}}
}

func senderRig(t *testing.T, rules SenderRules, outbox *listOutbox) *rig {
	r := newRig(t)
	s := NewSender(r.port(), rigLinks, &rules, outbox)
	r.agent = s
	r.queries = map[string]func() string{
		"has data": func() string { return fmt.Sprint(s.HasData(r.now)) },
		"owes":     func() string { return fmt.Sprint(s.OwesRepairs()) },
	}
	return r
}

// 3.3 and 5.1.
func TestDataLeavesWhenItIsReadyWithTheTrailingEdge(t *testing.T) {
	rules := senderRules()
	rules.Repair.WindowPackets = 2
	senderRig(t, rules, packetsAt(0, 10, 20)).play(`
		0 timer: ODATA 0 to all
		10 timer: ODATA 1 to all
		19 has data: true
		20 timer: ODATA 2 trail=1 to all
		20 has data: false
		21 SPMR 0 from=1: SPM 2 trail=1 to all
		22 NNAK 1 from=1: GotNullNAK 1
		999 owes: false`)

	rules.Until = 20
	senderRig(t, rules, packetsAt(19, 20)).play(`
		19 timer: ODATA 0 to all
		19 has data: true
		20 has data: false
		999 wait:`)
}

// A windowGate lets the packets before its end go.
type windowGate struct{ end int32 }

func (g *windowGate) Allows(seq int32) bool { return seq < g.end }

func (g *windowGate) OnSend(_ sim.Time, seq int32) *Options { return &Options{Acker: 10 + seq} }

func TestAGateHoldsDataBackAndMarksIt(t *testing.T) {
	r := senderRig(t, senderRules(), packetsAt(0, 0, 0))
	r.agent.(*Sender).Gate = &windowGate{end: 2}
	r.play(`
		0 timer: ODATA 0 acker=10 to all, ODATA 1 acker=11 to all
		999 has data: true`)
}

// 5.1.2. A packet counts 120 bytes, so the bucket holds two.
func TestATokenBucketPassesABurstAndThenItsRate(t *testing.T) {
	rules := senderRules()
	rules.Limit = Limit{NsPerByte: 2, DepthBytes: 240}
	rules.HeaderBytes = 20
	senderRig(t, rules, packetsAt(0, 0, 0, 0, 2000, 2000, 2000)).play(`
		0 timer: ODATA 0 to all, ODATA 1 to all
		240 timer: ODATA 2 to all
		250 NAK 0 from=1: Asked 0, NCF 0 to 1, Repaired 0, RDATA 0 to 1    # outside the limit
		480 timer: ODATA 3 to all
		2000 timer: ODATA 4 to all, ODATA 5 to all
		2240 timer: ODATA 6 to all`)
}

// 5.1.3.
func TestARepairInsideTheLimitGoesBeforeData(t *testing.T) {
	rules := senderRules()
	rules.Limit = Limit{NsPerByte: 1, DepthBytes: 100}
	rules.RepairsInLimit = true
	senderRig(t, rules, &listOutbox{times: []sim.Time{0, 0, 0}, sizes: []int{100, 100, 10}}).play(`
		0 timer: ODATA 0 to all
		100 timer: ODATA 1 to all
		105 NAK 0 from=1: Asked 0, NCF 0 to 1
		160 NAK 0 from=2: Asked 0, NCF 0 to 2    # the small packet has had its tokens since 110
		160 owes: true
		200 timer: Repaired 0, RDATA 0 to 1, RDATA 0 to 2
		200 owes: false
		210 timer: ODATA 2 to all`)

	rules.Limit = Limit{}
	senderRig(t, rules, packetsAt(0)).given().play(`
		5 NAK 0 from=1: Asked 0, NCF 0 to 1, Repaired 0, RDATA 0 to 1`)
}

// 5.1.2. A repair counts 120 bytes.
func TestRepairsHaveALimitOfTheirOwn(t *testing.T) {
	rules := senderRules()
	rules.RepairLimit = Limit{NsPerByte: 1}
	rules.HeaderBytes = 20
	rules.Repair.WindowPackets = 3
	senderRig(t, rules, packetsAt(0, 0, 0, 50, 50)).given().play(`
		5 NAK 0 more=1+2 from=1: Asked 0, AskedMore 1, AskedMore 2, NCF 0 more=1+2 to 1
		5 timer: Repaired 0, RDATA 0 to 1
		50 timer: ODATA 3 trail=1 to all, ODATA 4 trail=2 to all
		125 timer: Repaired 2, RDATA 2 trail=2 to 1    # packet 1 has left the window, and takes no tokens
		999 owes: false`)

	rules.Repair.WindowPackets = noSeq
	rules.Limit = Limit{NsPerByte: 1, DepthBytes: 1000}
	rules.RepairsInLimit = true
	senderRig(t, rules, packetsAt(0, 0, 50)).given().play(`
		5 NAK 0 more=1 from=1: Asked 0, AskedMore 1, NCF 0 more=1 to 1
		5 timer: Repaired 0, RDATA 0 to 1
		50 timer: ODATA 2 to all    # the repair does not wait for the tokens that they share
		125 timer: Repaired 1, RDATA 1 to 1`)
}

// 5.1.4.
func TestAmbientSPMsKeepTheirInterval(t *testing.T) {
	rules := senderRules()
	rules.OpeningSPMs = 2
	rules.FirstSPM = 50
	rules.SPMInterval = 100
	senderRig(t, rules, packetsAt(0, 150)).play(`
		0 timer: SPM -1 to all, SPM -1 to all, ODATA 0 to all
		50 timer: SPM 0 to all
		150 timer: ODATA 1 to all, SPM 1 to all
		250 timer: SPM 1 to all`)
}

// 5.1.5 and 5.1.6.
func TestHeartbeatsFollowAPauseInTheData(t *testing.T) {
	rules := senderRules()
	rules.Heartbeats = []sim.Time{10, 20, 40}
	senderRig(t, rules, packetsAt(0, 100)).given().play(`
		100 timer: ODATA 1 to all
		110 timer: SPM 1 to all
		115 NAK 0 from=1: Asked 0, NCF 0 to 1, Repaired 0, RDATA 0 to 1
		130 timer: SPM 1 to all
		170 timer: SPM 1 to all
		999 wait:`)

	rules.IdleHeartbeats = true
	rules.FirstHeartbeatTwice = true
	rules.FirstSPM = 25
	rules.SPMInterval = 1000
	senderRig(t, rules, packetsAt(0, 5, 60)).given().play(`
		5 timer: ODATA 1 to all
		15 timer: SPM 1 to all
		25 timer: SPM 1 to all, SPM 1 to all    # one of each kind
		45 timer: SPM 1 to all
		60 timer: ODATA 2 to all
		70 timer: SPM 2 to all`)
}

func TestARepairCanStartTheHeartbeatsAgain(t *testing.T) {
	rules := senderRules()
	rules.Heartbeats = []sim.Time{10, 20}
	rules.HeartbeatsAfterRepair = true
	rules.Repair.Parity = ParityRules{GroupPackets: 2, OnDemand: true}
	senderRig(t, rules, packetsAt(0, 0)).given().play(`
		5 NAK 0 from=1: Asked 0, NCF 0 to 1, Repaired 0, RDATA 0 to 1
		15 timer: SPM 1 to all
		17 NAK 0 end=2 count=1 from=1: Asked 0, NCF 0 end=2 count=1 to 1, Encoded 0, PARITY 0 end=2 to 1
		27 timer: SPM 1 to all
		47 timer: SPM 1 to all`)

	rules.Repair.Hold = 3
	senderRig(t, rules, packetsAt(0, 0)).given().play(`
		5 NAK 0 from=1: Asked 0, NCF 0 to 1
		5 owes: true
		8 timer: Repaired 0, RDATA 0 to 1
		18 timer: SPM 1 to all`)
}

// pacedRig has sent three packets, and has its SPMs every 10 ms.
func pacedRig(t *testing.T, pace Pace) *rig {
	rules := senderRules()
	rules.Pace = pace
	rules.FirstSPM = 10 * sim.Millisecond
	rules.SPMInterval = 10 * sim.Millisecond
	return senderRig(t, rules, packetsAt(0, 0, 0)).given()
}

func TestOpenPGMSendsOneRepairForEachEvent(t *testing.T) {
	pacedRig(t, OnePerEvent).play(`
		1_000_000 NAK 0 more=1+2 from=1: Asked 0, AskedMore 1, AskedMore 2, NCF 0 more=1+2 to 1
		1_199_999 NAK 2 from=1: Asked 2, NCF 2 to 1    # still the same event
		1_200_000 NAK 2 from=1: Asked 2, Repaired 0, RDATA 0 to 1, NCF 2 to 1
		10_000_000 timer: SPM 2 to all, Repaired 1, RDATA 1 to 1
		10_199_999 NAK 2 from=1: Asked 2, NCF 2 to 1
		10_200_000 NAK 0 from=1: Asked 0, Repaired 2, RDATA 2 to 1, NCF 0 to 1`)
}

// It wakes early if more than 0.2 ms is rounded off the time from the end of the NAK's event to the timer.
func TestLibzmqSendsAllRepairsIfItWakesEarly(t *testing.T) {
	pacedRig(t, RoundedTimer).play(`
		1_599_999 NAK 0 more=1 from=1: Asked 0, AskedMore 1, NCF 0 more=1 to 1
		10_000_000 timer: Repaired 0, RDATA 0 to 1, Repaired 1, RDATA 1 to 1, SPM 2 to all`)
	pacedRig(t, RoundedTimer).play(`
		1_600_000 NAK 0 more=1 from=1: Asked 0, AskedMore 1, NCF 0 more=1 to 1
		10_000_000 timer: SPM 2 to all, Repaired 0, RDATA 0 to 1`)
}

func TestDataDoesNotPutOpenPGMsTimerOff(t *testing.T) {
	rules := senderRules()
	rules.Pace = OnePerEvent
	rules.Heartbeats = []sim.Time{10}
	rules.IdleHeartbeats = true
	senderRig(t, rules, packetsAt(0, 6)).given().play(`
		1 NAK 0 from=1: Asked 0, NCF 0 to 1
		6 timer: ODATA 1 to all
		10 timer: Repaired 0, RDATA 0 to 1
		16 timer: SPM 1 to all`)
}

// 11.4.
func TestProactiveParityFollowsEachGroupAndTheShortLastOne(t *testing.T) {
	rules := senderRules()
	rules.Repair.Parity = ParityRules{GroupPackets: 2, Proactive: 2}
	rules.Repair.WindowPackets = 2
	senderRig(t, rules, packetsAt(0, 10, 20)).play(`
		0 timer: ODATA 0 to all
		10 timer: ODATA 1 to all,
			Encoded 0, PARITY 0 end=2 proactive to all, Encoded 0, PARITY 0 end=2 index=1 proactive to all
		11 SPMR 0 from=1: SPM 1 to all
		20 timer: ODATA 2 trail=1 end=3 to all, Encoded 2, PARITY 2 trail=1 end=3 proactive to all,
			Encoded 2, PARITY 2 trail=1 end=3 index=1 proactive to all
		21 SPMR 0 from=1: SPM 2 trail=1 end=3 to all`)
}

// 11.4. Each packet counts 10 bytes more.
func TestParityTakesTheTokensOfItsGroupsLargestPacket(t *testing.T) {
	rules := senderRules()
	rules.Repair.Parity = ParityRules{GroupPackets: 2, Proactive: 1, OnDemand: true}
	rules.Limit = Limit{NsPerByte: 1}
	rules.RepairLimit = Limit{NsPerByte: 1}
	rules.HeaderBytes = 10
	senderRig(t, rules, &listOutbox{times: []sim.Time{0, 0, 0, 0, 0}, sizes: []int{100, 50, 10, 20, 90}}).play(`
		0 timer: ODATA 0 to all
		110 timer: ODATA 1 to all
		110 owes: true
		170 timer: Encoded 0, PARITY 0 end=2 proactive to all
		280 timer: ODATA 2 to all
		300 timer: ODATA 3 to all
		330 timer: Encoded 2, PARITY 2 end=4 proactive to all
		360 timer: ODATA 4 end=5 to all
		460 timer: Encoded 4, PARITY 4 end=5 proactive to all
		500 NAK 2 end=4 count=2 from=1: Asked 2, NCF 2 end=4 count=2 to 1
		500 timer: Encoded 2, PARITY 2 end=4 index=1 to 1
		501 NAK 0 end=2 count=2 from=1: Asked 0, NCF 0 end=2 count=2 to 1
		530 timer: Encoded 2, PARITY 2 end=4 index=2 to 1
		560 timer: Encoded 0, PARITY 0 end=2 index=1 to 1
		670 timer: Encoded 0, PARITY 0 end=2 index=2 to 1`)
}

// 5.1.2.
func TestOnlyARepairThatIsSentTakesTokensAndThoseOfItsOwnSize(t *testing.T) {
	rules := senderRules()
	rules.RepairLimit = Limit{NsPerByte: 1}
	rules.Repair.WindowPackets = 4
	rules.Repair.Parity = ParityRules{GroupPackets: 2, OnDemand: true}
	senderRig(t, rules, &listOutbox{times: []sim.Time{0, 0, 0, 0, 9}, sizes: []int{10, 20, 30, 40, 50}}).given().play(`
		1 NAK 3 from=1: Asked 3, NCF 3 to 1
		1 timer: Repaired 3, RDATA 3 to 1
		2 NAK 0 end=2 count=1 from=1: Asked 0, NCF 0 end=2 count=1 to 1
		3 NAK 2 from=1: Asked 2, NCF 2 to 1
		9 timer: ODATA 4 trail=1 end=5 to all
		41 timer: Repaired 2, RDATA 2 trail=1 to 1`)
}

func TestASenderWithoutAPaceWakesOnlyForWhatIsDue(t *testing.T) {
	rules := senderRules()
	rules.Heartbeats = []sim.Time{10}
	rules.IdleHeartbeats = true
	senderRig(t, rules, packetsAt(0, 6)).given().play(`
		6 timer: ODATA 1 to all
		6 deadline: 16`)
}

// 5.1.3.
func TestARepairGoesFirstFromTheInstantInWhichItsOwnLimitAllowsIt(t *testing.T) {
	rules := senderRules()
	rules.Limit = Limit{NsPerByte: 2, DepthBytes: 100}
	rules.RepairLimit = Limit{NsPerByte: 1}
	rules.RepairsInLimit = true
	senderRig(t, rules, &listOutbox{times: []sim.Time{0, 300}, sizes: []int{100, 10}}).given().play(`
		200 NAK 0 from=1: Asked 0, NCF 0 to 1
		200 timer: Repaired 0, RDATA 0 to 1
		201 NAK 0 from=1: Asked 0, NCF 0 to 1
		400 timer: Repaired 0, RDATA 0 to 1
		420 timer: ODATA 1 to all`)

	rules = senderRules()
	rules.Pace = OnePerEvent
	rules.RepairLimit = Limit{NsPerByte: 10_000}
	senderRig(t, rules, packetsAt(0, 0)).given().play(`
		0 NAK 0 more=1 from=1: Asked 0, AskedMore 1, NCF 0 more=1 to 1
		1_000_000 NAK 1 from=1: Asked 1, Repaired 0, RDATA 0 to 1, NCF 1 to 1
		2_000_000 NAK 1 from=2: Asked 1, Repaired 1, RDATA 1 to 1, NCF 1 to 2`)
}
