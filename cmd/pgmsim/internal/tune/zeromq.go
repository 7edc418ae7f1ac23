package tune

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/internal/library"
	"pgmsim/pgm"
)

func (s *setup) addZeroMQ(k *Sockets) {
	mtuBytes := float64(s.MTUBytes)
	// libzmq divides whole kbit/s by 8, and OpenPGM needs a packet a second.
	leastKbps := max(math.Ceil(mtuBytes*units.BitsPerByte/units.BitsPerKbit), units.BitsPerByte)
	wantedKbps := s.limitBps / units.BitsPerKbit
	if s.limitBps == 0 {
		wantedKbps = library.MostZeroMQKbps
		k.note("No rate limit was simulated, so ZMQ_RATE is the highest that libzmq takes. " +
			"Set protocol.rate_limit to what your network carries, and tune again.")
	}
	kbps := k.add("ZMQ_RATE", wantedKbps, span{least: leastKbps, most: library.MostZeroMQKbps, unit: "kbit/s"})

	packetMs := mtuBytes / math.Floor(kbps/units.BitsPerByte)
	intervals := span{least: 1, most: math.Floor(min(mostWindowPackets*packetMs, math.MaxInt32)), unit: "ms"}
	intervalMs := float64(s.windowPackets) * packetMs
	keepsRate := s.limitBps > 0 && kbps == math.Ceil(units.Round(wantedKbps))
	if s.Window.Time > 0 && s.WindowByMTU && keepsRate {
		intervalMs = s.Window.Time.Ms()
	} else {
		k.note("At this ZMQ_RATE, this ZMQ_RECOVERY_IVL holds the %s that were simulated. "+
			"A lower rate needs an interval that is as much longer.", prose.Counted(s.windowPackets, "packet"))
	}
	const interval = "ZMQ_RECOVERY_IVL"
	k.add(interval, intervalMs, intervals)
	if s.receiveWindowPackets != s.windowPackets {
		subscribersMs := k.fit(interval, float64(s.receiveWindowPackets)*packetMs, intervals)
		k.note("At the subscribers, set %s to %s instead.", interval, units.Format(subscribersMs))
	}

	k.add("ZMQ_MULTICAST_MAXTPDU", mtuBytes, span{most: math.MaxUint16, unit: "bytes"})
	s.addHops(k, "ZMQ_MULTICAST_HOPS")
	s.addMarks(k)
	s.noteWhatLibzmqFixes(k)
}

// addMarks writes 0, which is no limit, where none was simulated. libzmq's defaults would drop messages.
func (s *setup) addMarks(k *Sockets) {
	marks := span{most: math.MaxInt32, unit: "messages, or 0 for no limit"}
	k.add("ZMQ_SNDHWM", float64(s.SendQueue), marks)
	k.add("ZMQ_RCVHWM", 0, marks)
	if s.SendQueue == 0 && library.BacklogWarning(float64(s.mostWaiting)) != "" {
		k.note("%s messages waited at the sender, so the default ZMQ_SNDHWM of %s can drop some.",
			prose.Count(float64(s.mostWaiting)), prose.Count(library.DefaultSendQueue))
	}
}

func (s *setup) noteWhatLibzmqFixes(k *Sockets) {
	stock := *s
	stock.Settings, _ = pgm.Profile(s.profile) // the run had it
	stock.MTUBytes = s.MTUBytes
	fixed := new(Sockets)
	stock.addRules(fixed)
	wanted := new(Sockets)
	s.addRules(wanted)
	for _, o := range wanted.Options {
		if !slices.Contains(fixed.Options, o) {
			k.note("libzmq has no option for OpenPGM's %s. It takes a patch to make that %s.",
				o.Name, strings.TrimSpace(o.Value+" "+o.Unit))
		}
	}
	k.Notes = append(k.Notes, wanted.Notes...)
}
