package tune

import (
	"fmt"
	"math"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/library"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func (s *setup) addOpenPGM(k *Sockets) {
	windows := span{least: 1, most: mostWindowPackets, unit: "packets"}
	k.add("PGM_MTU", float64(s.MTUBytes), span{most: math.MaxUint16, unit: "bytes"})
	s.addHops(k, "PGM_MULTICAST_HOPS")
	k.add("PGM_TXW_SQNS", float64(s.windowPackets), windows)
	k.add("PGM_RXW_SQNS", float64(s.receiveWindowPackets), windows)
	switch {
	case s.limitBps > 0 && s.RepairsInLimit:
		s.addRate(k, "PGM_TXW_MAX_RTE", s.limitBps)
	case s.limitBps > 0:
		s.addRate(k, "PGM_ODATA_MAX_RTE", s.limitBps)
	}
	s.addRules(k)
	if s.hasFragments {
		k.note("Messages are split, and OpenPGM 5.3 can then crash in its checksum on x86-64. " +
			"It ran with a PGM_MTU of 1496, and a buffer that starts 4 bytes past a multiple of 16.")
	}
}

func (s *setup) addRate(k *Sockets, name string, bps float64) {
	k.add(name, bps/units.BitsPerByte, span{least: float64(s.MTUBytes), most: math.MaxInt32, unit: "bytes/s"})
}

// times start at 2, as OpenPGM draws a back-off from 1 up to below its own.
func times() span { return span{least: 2, most: math.MaxInt32, unit: "us"} }

// addRules adds the options of OpenPGM that libzmq fixes.
func (s *setup) addRules(k *Sockets) {
	if s.RepairLimitBps > 0 {
		s.addRate(k, "PGM_RDATA_MAX_RTE", s.RepairLimitBps)
	}
	s.addSPMs(k)
	s.addWait(k, "PGM_NAK_BO_IVL", pgm.Wait{Fixed: s.NAKBackoff, RoundTrips: s.BackoffRoundTrips})
	s.addWait(k, "PGM_NAK_RPT_IVL", s.NCFWait)
	s.addWait(k, "PGM_NAK_RDATA_IVL", s.DataWait)
	s.addRetries(k, "PGM_NAK_NCF_RETRIES", s.NCFRetries)
	s.addRetries(k, "PGM_NAK_DATA_RETRIES", s.DataRetries)
	if s.FECProactive > 0 || s.FECOnDemand {
		value := fmt.Sprintf("block_size=%d, group_size=%d, proactive_packets=%d, ondemand_parity_enabled=%t",
			math.MaxUint8, s.FECGroup, s.FECProactive, s.FECOnDemand)
		k.Options = append(k.Options, Option{Name: "PGM_USE_FEC", Value: value})
		k.note("In Debian's OpenPGM a sender with proactive parity crashes, and parity on demand is never sent.")
	}
}

func (s *setup) addSPMs(k *Sockets) {
	const leastExpiry, expiryInSPMs = 300 * sim.Second, 10 // as in libzmq
	ambientUs := k.addTimer("PGM_AMBIENT_SPM", s.SPMInterval)
	const heartbeats = "PGM_HEARTBEAT_SPM"
	intervalsUs := lists.Map(s.Heartbeats, func(t sim.Time) float64 {
		return k.fit(heartbeats, microseconds(t), times())
	})
	if len(intervalsUs) == 0 {
		intervalsUs = []float64{ambientUs}
		k.note("%s cannot be empty, so it has the ambient interval.", heartbeats)
	}
	value := strings.Join(lists.Map(intervalsUs, units.Format), ", ")
	k.Options = append(k.Options, Option{Name: heartbeats, Value: value, Unit: times().unit})
	k.add("PGM_PEER_EXPIRY", min(max(expiryInSPMs*ambientUs, microseconds(leastExpiry)), times().most), times())
	k.addTimer("PGM_SPMR_EXPIRY", s.SPMRequestWait)
}

// addTimer takes 0 for one that is off.
func (k *Sockets) addTimer(name string, t sim.Time) float64 {
	if t == 0 {
		k.note("%s cannot be off, so it is the longest that OpenPGM takes.", name)
		return k.add(name, times().most, times())
	}
	return k.add(name, microseconds(t), times())
}

func microseconds(t sim.Time) float64 {
	const perMs = 1000
	return units.Scale(t.Ms(), perMs)
}

func (s *setup) addWait(k *Sockets, name string, w pgm.Wait) {
	k.add(name, microseconds(w.Fixed+sim.FromMs(w.RoundTrips*s.roundTripMs)), times())
	if w.RoundTrips > 0 {
		k.note("%s cannot count round trips, so it is for the farthest receiver. "+
			"Each was simulated with %s us plus %s times its own.",
			name, units.Format(microseconds(w.Fixed)), units.Format(w.RoundTrips))
	}
}

// addRetries writes them as OpenPGM counts them, with the first attempt.
func (s *setup) addRetries(k *Sockets, name string, retries int) {
	attempts := float64(max(retries, 1))
	switch {
	case retries == pgm.Unlimited:
		k.note("%s cannot be unlimited, so it is the most that OpenPGM takes.", name)
		attempts = library.MostRetries
	case !s.RetriesCountFirst:
		attempts = float64(retries) + 1
	}
	k.add(name, attempts, span{least: 1, most: library.MostRetries})
}
