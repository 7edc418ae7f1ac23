package role

import (
	"testing"

	"pgmsim/sim"
)

func transientRig(t *testing.T, setup ReceiverSetup, joinsAt, leavesAt sim.Time) *rig {
	r := receiverRig(t, setup)
	r.agent = &TransientReceiver{Agent: r.agent, Receiver: r.agent.(*Receiver), JoinsAt: joinsAt, LeavesAt: leavesAt}
	return r
}

// 9.4.
func TestALateJoinerWantsAllFromItsFirstPacketAndItsHistory(t *testing.T) {
	s := receiverSetup()
	transientRig(t, s, 50, Never).play(`
		0 ODATA 0:
		50 timer: Joined 0
		51 RDATA 3:
		52 SPM 6: Started 7
		52 edges: awaited 7, next 7
		53 ODATA 7: Received 7, Released 8`)

	s.Rules.JoinHistory = 2
	transientRig(t, s, 50, Never).play(`
		50 timer: Joined 0
		52 ODATA 7: Started 5, Missed 5, Missed 6, Received 7
		52 timer: NAK 5 to up, NAK 6 to up`)
	transientRig(t, s, 50, Never).play(`
		50 timer: Joined 0
		52 ODATA 7 trail=6: Started 6, Missed 6, Received 7`)
}

// 11.5: what was sent before it joined is lacking too, to rebuild a group.
func TestALateJoinerNeedsParityForTheWholeGroup(t *testing.T) {
	transientRig(t, paritySetup(), 50, Never).play(`
		50 timer: Joined 0
		51 ODATA 5: Started 5, Received 5, Released 6
		52 ODATA 7: Missed 6, Received 7
		52 timer: NAK 4 end=8 count=2 to up`)
}

func TestAReceiverThatHasLeftDoesNothing(t *testing.T) {
	transientRig(t, receiverSetup(), 0, 21).play(`
		0 timer: Joined 0, Started 0
		1 ODATA 1: Missed 0, Received 1
		1 timer: NAK 0 to up
		11 timer: NAK 0 to up
		21 timer: Left 0
		22 RDATA 0:
		999 ODATA 2:`)
}
