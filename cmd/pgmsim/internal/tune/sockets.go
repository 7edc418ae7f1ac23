package tune

import (
	"fmt"
	"math"
	"slices"

	"pgmsim/experiments"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/units"
	"pgmsim/internal/duplex"
	"pgmsim/internal/library"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// Sockets are a point's settings as all the options that a library needs, each within its range.
// docs/reference/socket-options.md has the same tables, the other way.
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
	messages             int
	limitBps             float64 // 0 for none
	windowPackets        int     // no more than the run's, if there is no limit
	receiveWindowPackets int
	hasUnlimitedWindow   bool
	mostWaiting          int // messages
	hops                 int // to the deepest receiver
	roundTripMs          float64
	notices              []string // of what the library does with the traffic
	hasServers           bool
	hasFragments         bool
}

func setupOf(trial *experiments.Trial) *setup {
	scenario := &trial.Scenario
	s := &setup{
		profile:      trial.Profile,
		Settings:     scenario.Settings,
		spanS:        float64(scenario.Traffic.Span()) / float64(sim.Second),
		messages:     scenario.Traffic.Offered(),
		limitBps:     scenario.Settings.RateLimitBps,
		mostWaiting:  trial.Result.MostWaiting,
		hops:         mostHops(scenario.Tree),
		roundTripMs:  duplex.LongestRoundTripMs(scenario.Tree),
		notices:      library.Notices(trial.Profile, scenario),
		hasServers:   len(scenario.Servers) > 1 || len(scenario.Routers)+len(scenario.Repairers) > 0,
		hasFragments: library.Fragments(scenario) > 1,
	}
	s.windowPackets = s.limited(trial.Result.WindowPackets, trial.Result.Sent)
	s.receiveWindowPackets = s.limited(trial.Result.ReceiveWindowPackets, trial.Result.Sent)
	if s.limitBps == pgm.TrafficRate { // the result has what parity leaves of it
		s.limitBps = trial.Result.LimitBps * packetsize.ParityFactor(s.FECProactive, s.FECGroup)
	}
	s.MTUBytes = library.MTUBytes(&s.Settings)
	return s
}

func (s *setup) limited(windowPackets, sentPackets int) int {
	if windowPackets < math.MaxInt32 {
		return windowPackets
	}
	s.hasUnlimitedWindow = true
	return sentPackets
}

func mostHops(tree *topology.Tree) int {
	hops := make([]int, tree.Len())
	for v := 1; v < tree.Len(); v++ {
		hops[v] = hops[tree.Parent(v)] + 1
	}
	return slices.Max(hops)
}

// sockets is nil for a profile that is no library's.
func (s *setup) sockets() *Sockets {
	k := &Sockets{Library: s.profile}
	switch s.profile {
	case library.ZeroMQ:
		s.addZeroMQ(k)
	case library.OpenPGM:
		s.addOpenPGM(k)
	default:
		return nil
	}
	if s.hasUnlimitedWindow {
		k.note("A window cannot be unlimited. This one holds all packets of a run.")
	}
	if s.hasServers {
		k.note("The servers of the placement are part of the network, and no option sets them.")
	}
	for _, notice := range s.notices {
		k.note("Note that %s.", notice)
	}
	return k
}

// A span is the values that a library takes for an option.
type span struct {
	least, most float64
	unit        string
}

// mostWindowPackets is far below what OpenPGM takes. It sets eight bytes aside for each, and aborts if it cannot.
const mostWindowPackets = 1 << 26

// add rounds up, as less of a rate or a window than was simulated could miss the goals. It returns what it wrote.
func (k *Sockets) add(name string, value float64, within span) float64 {
	written := k.fit(name, value, within)
	k.Options = append(k.Options, Option{Name: name, Value: units.Format(written), Unit: within.unit})
	return written
}

func (k *Sockets) fit(name string, value float64, within span) float64 {
	value = math.Ceil(units.Round(value))
	written := min(max(value, within.least), within.most)
	if written != value {
		k.note("%s cannot be %s, as was simulated, so it has the nearest that works. Tune again with that.",
			name, units.Format(value))
	}
	return written
}

func (k *Sockets) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(k.Notes, text) {
		k.Notes = append(k.Notes, text)
	}
}

// addHops takes every inner node of the tree for a router.
func (s *setup) addHops(k *Sockets, name string) {
	k.add(name, float64(s.hops), span{least: 1, most: math.MaxUint8})
	k.note("The hops are the topology's. If that leaves out routers, as an inferred one does, keep today's value.")
}
