package pgm

import (
	"pgmsim/internal/base/suggest"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// Profiles lists the names that Profile knows.
func Profiles() []string { return []string{"local", "ns2", "zeromq", "openpgm", "hrm", "rfc"} }

const ms = sim.Millisecond

// Profile returns a named set of settings.
func Profile(name string) (Settings, error) {
	name, err := suggest.OneOf(name, Profiles()...)
	switch name {
	case "local":
		return localProfile(), err
	case "hrm":
		return hrmProfile(), err
	case "rfc":
		return rfcProfile(), err
	case "zeromq":
		return zeromqProfile(), err
	case "openpgm":
		return openpgmProfile(), err
	}
	return ns2Profile(), err
}

func ns2Profile() Settings {
	return Settings{
		Routers:           true,
		NAKBackoff:        30 * ms,
		NCFWait:           Wait{Fixed: 50 * ms},
		DataWait:          Wait{Fixed: sim.Second},
		NCFRetries:        6,
		DataRetries:       6,
		RepairHold:        70 * ms,
		Bucket:            Capacity{Time: sim.Second},
		FirstSPM:          107 * ms,
		SPMInterval:       500 * ms,
		RouterNAKRepeat:   50 * ms,
		RouterNCFWait:     sim.Second,
		RouterElimination: 5 * sim.Second,
		RouterDataWait:    10 * sim.Second,
	}
}

func localProfile() Settings {
	s := ns2Profile()
	s.Routers = false
	s.RepairHold = 0
	s.Heartbeats = []sim.Time{20 * ms, 20 * ms, 40 * ms, 80 * ms, 160 * ms, 320 * ms}
	s.setRecovery(10*ms, Wait{Fixed: ms, RoundTrips: 1.25}, Unlimited)
	return s
}

// hrmProfile has the paper's own rule that a repair goes to the whole subgroup.
func hrmProfile() Settings {
	s := localProfile()
	s.RepairToSubgroup = true
	return s
}

// rfcProfile is PGM as RFC 3208 designs it. The RFC gives no timer a value, so these are ours.
func rfcProfile() Settings {
	s := localProfile()
	s.Routers = true
	s.Headers = IPHeaders
	s.RepairToSubgroup = true
	s.NCFToSubgroup = true
	s.RouterNCFsOnLink = true
	s.NAKListLength = longestNAKList
	s.NullNAKs = true
	s.LeastBackoff = 2 * ms
	s.MostBackoff = 500 * ms
	s.DataWait.Fixed = 250 * ms
	s.RouterElimination = s.DataWait.Fixed / 10
	s.RouterNCFWait = 500 * ms
	s.RouterDataWait = 2 * sim.Second
	return s
}

func zeromqProfile() Settings {
	s := libraryProfile(200 * ms)
	s.Window = Capacity{Time: 10 * sim.Second}
	s.WindowByMTU = true
	s.RateLimitBps = TrafficRate
	s.RepairPace = ZeroMQPace
	s.Headers = ZeroMQHeaders
	s.Packing = true
	s.SPMRequestWait = 25 * ms
	return s
}

func openpgmProfile() Settings {
	s := libraryProfile(2 * sim.Second)
	s.Window = Capacity{Packets: 100}
	s.RateLimitBps = 3.2e6
	s.RepairsInLimit = true
	s.Headers = UDPHeaders
	s.SPMRequestWait = 250 * ms
	return s
}

// libraryProfile is what libzmq and OpenPGM's examples have in common.
func libraryProfile(wait sim.Time) Settings {
	s := ns2Profile()
	s.setRecovery(50*ms, Wait{Fixed: wait}, 50)
	s.RetriesCountFirst = true
	s.NCFsRevealLoss = true
	s.NAKListLength = longestNAKList
	s.RepeatNAKLists = true
	s.BackoffsInTurn = true
	s.NAKsNeedSPM = true
	s.ReceiveWindow = Capacity{Packets: Automatic}
	s.EvictData = true

	s.RepairHold = role.HostTurn
	s.RepairToSubgroup = true
	s.NCFToSubgroup = true
	s.Bucket = Capacity{Packets: Automatic}
	s.LimitsCountHeaders = true

	s.OpeningSPMs = 3
	s.FirstHeartbeatTwice = true
	s.HeartbeatsAfterRepair = true
	s.FirstSPM = 30 * sim.Second
	s.SPMInterval = 30 * sim.Second
	s.IdleHeartbeats = true
	s.Heartbeats = []sim.Time{
		100 * ms, 100 * ms, 100 * ms, 100 * ms, 1300 * ms,
		7 * sim.Second, 16 * sim.Second, 25 * sim.Second, 30 * sim.Second,
	}
	// Neither has routers. Elimination has to end before a receiver asks again.
	s.RouterElimination = wait / 2
	return s
}

// setRecovery gives a receiver that notices every loss its timers.
func (s *Settings) setRecovery(backoff sim.Time, wait Wait, retries int) {
	s.SPMsRevealLoss = true
	s.RepairsRevealLoss = true
	s.NAKBackoff = backoff
	s.NCFWait = wait
	s.DataWait = wait
	s.NCFRetries = retries
	s.DataRetries = retries
}

// longestNAKList is what OPT_NAK_LIST has room for (RFC 3208, 9.3).
const longestNAKList = 63
