package tune

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// Sockets are a point's settings as the options of a library. docs/operators.md has the same tables, the other way.
type Sockets struct {
	Library string   `json:"library"`
	Options []Option `json:"options"`
	Notes   []string `json:"notes,omitempty"` // on what the options cannot say
}

// An Option has its value in the library's own unit.
type Option struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Unit  string `json:"unit,omitempty"`
}

// A setup is what a run's settings came to.
type setup struct {
	profile string
	pgm.Settings
	spanS                float64
	limitBps             float64 // 0 for none
	windowPackets        int
	receiveWindowPackets int
	hasServers           bool
}

func setupOf(trial *experiments.Trial) *setup {
	s := &setup{
		profile:              trial.Profile,
		Settings:             trial.Scenario.Settings,
		spanS:                float64(trial.Scenario.Traffic.Span()) / float64(sim.Second),
		limitBps:             trial.Scenario.Settings.RateLimitBps,
		windowPackets:        trial.Result.WindowPackets,
		receiveWindowPackets: trial.Result.ReceiveWindowPackets,
		hasServers:           len(trial.Scenario.Servers) > 1,
	}
	if s.limitBps == pgm.TrafficRate { // the result has what parity leaves of it
		s.limitBps = trial.Result.LimitBps * (1 + float64(s.FECProactive)/float64(max(s.FECGroup, 1)))
	}
	s.MTUBytes = cmp.Or(s.MTUBytes, packetsize.DefaultMTU)
	return s
}

// sockets is nil for a profile that is no library's.
func (s *setup) sockets() *Sockets {
	k := &Sockets{Library: s.profile}
	switch s.profile {
	case "zeromq":
		s.addZeroMQ(k)
	case "openpgm":
		s.addOpenPGM(k)
	default:
		return nil
	}
	if s.hasServers {
		k.note("The servers of the placement are part of the network, and no option sets them.")
	}
	return k
}

// add rounds up, as less of a rate or a window than was simulated could miss the goals.
func (k *Sockets) add(name string, value float64, unit string) {
	k.Options = append(k.Options, Option{Name: name, Value: units.Format(math.Ceil(units.Round(value))), Unit: unit})
}

func (k *Sockets) note(format string, args ...any) {
	k.Notes = append(k.Notes, fmt.Sprintf(format, args...))
}

func (s *setup) addZeroMQ(k *Sockets) {
	if s.limitBps > 0 {
		k.add("ZMQ_RATE", s.limitBps/units.BitsPerKbit, "kbit/s")
	} else {
		k.note("No ZMQ_RATE was simulated, and libzmq's default is 100 kbit/s. " +
			"Set protocol.rate_limit, and tune again.")
	}
	switch {
	case s.Window.Time > 0 && s.WindowByMTU:
		k.add("ZMQ_RECOVERY_IVL", s.Window.Time.Ms(), "ms")
	case s.Window != pgm.Capacity{} && s.limitBps > 0:
		bytesPerMs := max(math.Floor(s.limitBps/units.BitsPerKbit/units.BitsPerByte), 1)
		k.add("ZMQ_RECOVERY_IVL", float64(s.windowPackets)*float64(s.MTUBytes)/bytesPerMs, "ms")
	default:
		k.note("ZMQ_RECOVERY_IVL cannot give this window. Write protocol.window as a time, and tune again.")
	}
	k.add("ZMQ_MULTICAST_MAXTPDU", float64(s.MTUBytes), "bytes")
	if s.receiveWindowPackets != s.windowPackets {
		k.note("At the subscribers, rate x interval / MTU has to come to protocol.receive_window.")
	}

	stock, _ := pgm.Profile(s.profile) // the run had it
	fixed := new(Sockets)
	addRules(fixed, stock)
	wanted := new(Sockets)
	addRules(wanted, s.Settings)
	for _, o := range wanted.Options {
		if !slices.Contains(fixed.Options, o) {
			k.note("libzmq has no option for OpenPGM's %s. It takes a patch to make that %s.",
				o.Name, strings.TrimSpace(o.Value+" "+o.Unit))
		}
	}
	k.Notes = append(k.Notes, wanted.Notes...)
}

func (s *setup) addOpenPGM(k *Sockets) {
	k.add("PGM_MTU", float64(s.MTUBytes), "bytes")
	k.addLimit("PGM_TXW_SQNS", s.windowPackets, math.MaxInt32, "packets", "a window")
	k.addLimit("PGM_RXW_SQNS", s.receiveWindowPackets, math.MaxInt32, "packets", "a window")
	switch {
	case s.limitBps > 0 && s.RepairsInLimit:
		k.add("PGM_TXW_MAX_RTE", s.limitBps/units.BitsPerByte, "bytes/s")
	case s.limitBps > 0:
		k.add("PGM_ODATA_MAX_RTE", s.limitBps/units.BitsPerByte, "bytes/s")
	}
	addRules(k, s.Settings)
}

// addRules adds the options of OpenPGM that libzmq fixes.
func addRules(k *Sockets, s pgm.Settings) {
	if s.RepairLimitBps > 0 {
		k.add("PGM_RDATA_MAX_RTE", s.RepairLimitBps/units.BitsPerByte, "bytes/s")
	}
	k.addWait("PGM_AMBIENT_SPM", pgm.Wait{Fixed: s.SPMInterval})
	if len(s.Heartbeats) > 0 {
		times := lists.Map(s.Heartbeats, func(t sim.Time) string { return units.Format(math.Ceil(microseconds(t))) })
		k.Options = append(k.Options, Option{Name: "PGM_HEARTBEAT_SPM", Value: strings.Join(times, ", "), Unit: "us"})
	}
	k.addWait("PGM_SPMR_EXPIRY", pgm.Wait{Fixed: s.SPMRequestWait})
	k.addWait("PGM_NAK_BO_IVL", pgm.Wait{Fixed: s.NAKBackoff, RoundTrips: s.BackoffRoundTrips})
	k.addWait("PGM_NAK_RPT_IVL", s.NCFWait)
	k.addWait("PGM_NAK_RDATA_IVL", s.DataWait)
	k.addLimit("PGM_NAK_NCF_RETRIES", s.NCFRetries, pgm.Unlimited, "", "a number")
	k.addLimit("PGM_NAK_DATA_RETRIES", s.DataRetries, pgm.Unlimited, "", "a number")
	if s.FECProactive > 0 || s.FECOnDemand {
		value := fmt.Sprintf("group_size=%d, proactive_packets=%d, ondemand_parity_enabled=%t",
			s.FECGroup, s.FECProactive, s.FECOnDemand)
		k.Options = append(k.Options, Option{Name: "PGM_USE_FEC", Value: value})
	}
}

func microseconds(t sim.Time) float64 {
	const perMs = 1000
	return units.Scale(t.Ms(), perMs)
}

func (k *Sockets) addWait(name string, w pgm.Wait) {
	switch {
	case w.RoundTrips > 0:
		k.note("%s cannot count round trips. Give each receiver %s us plus %s times its own.",
			name, units.Format(microseconds(w.Fixed)), units.Format(w.RoundTrips))
	case w.Fixed == 0:
		k.note("%s has to be above 0, which is not what was simulated.", name)
	default:
		k.add(name, microseconds(w.Fixed), "us")
	}
}

// addLimit says what the config needs instead, if the limit has the value that stands for unlimited.
func (k *Sockets) addLimit(name string, limit, unlimited int, unit, needed string) {
	if limit == unlimited {
		k.note("%s cannot be unlimited. Give the config %s, and tune again.", name, needed)
		return
	}
	k.add(name, float64(limit), unit)
}
