package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file says what the captures cannot tell.

func someNames(names []string) string {
	const mostNamed = 4
	if len(names) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostNamed-1], ", "), len(names)-mostNamed+1)
	}
	return strings.Join(names, ", ")
}

// caveats are sentences, for the terminal and the report.
func (n *Inference) caveats() []string {
	caveats := n.captureCaveats()
	if n.network == nil {
		return caveats
	}
	for _, c := range linkCaveats {
		links := lists.Filter(n.network.links(), func(v *node) bool { return c.applies(n, v) })
		where := "The link to " + someNames(lists.Map(links, func(v *node) string { return v.name }))
		switch {
		case len(links) == len(n.network.links()):
			where = "Every link"
		case len(links) > 1:
			where = strings.Replace(where, "link", "links", 1)
		}
		if len(links) > 0 {
			caveats = append(caveats, fmt.Sprintf("%s: %s.", where, c.text))
		}
	}
	return slices.Concat(caveats, n.networkCaveats(), n.settingsCaveats())
}

// about words a caveat on the witnesses that pass a test, or gives none.
func (n *Inference) about(format string, applies func(*witness) bool) []string {
	names := lists.Map(lists.Filter(n.witnesses, applies), func(w *witness) string { return w.Address.String() })
	if len(names) == 0 {
		return nil
	}
	return []string{fmt.Sprintf(format, someNames(names))}
}

func (n *Inference) aboutRecords(format string, applies func(*observe.Record) bool) []string {
	return n.about(format, func(w *witness) bool { return w.Record != nil && applies(w.Record) })
}

func when(applies bool, text string) []string {
	if !applies {
		return nil
	}
	return []string{text}
}

func percent(share float64) string {
	const digits = 2
	return units.Format(units.Digits(share*units.PercentInOne, digits)) + "%"
}

func (n *Inference) captureCaveats() []string {
	s := n.session
	mostDropped := 0.0
	for _, w := range n.witnesses {
		if w.Record != nil {
			mostDropped = max(mostDropped, w.Record.DropShare)
		}
	}
	timed := n.timedReceivers()
	return slices.Concat(
		when(s.Counts.Missed > 0, fmt.Sprintf("The publisher's capture has itself dropped %s of the data, and as much "+
			"of the observed NAKs and repairs. The losses and the check allow for that.",
			percent(float64(s.Counts.Missed)/float64(len(s.Packets))))),
		when(n.lacksNAKs() && n.network != nil, "The publisher's capture has repairs but no NAKs, so the tree has only "+
			"the receivers that gave a file. Capture in both directions."),
		n.aboutRecords("At %s, the capture lacks up to "+percent(mostDropped)+"% of the packets that nobody asked for. "+
			"Those count as its own drops, and not as losses.", func(r *observe.Record) bool { return r.DropShare > 0 }),
		n.aboutRecords("At %s, the capture has dropped everything for a while. Only NAKs tell of that time.",
			func(r *observe.Record) bool { return len(r.Holes) > 0 }),
		n.aboutRecords("At %s, packets were asked for that the file shows as received, as when a full socket drops them. "+
			"They count as lost on the last link, but not in the makespan.",
			func(r *observe.Record) bool { return r.AskedThoughGot > len(r.Gaps)/100 }),
		n.aboutRecords("For %s, no NAK is in both captures, so the delay trusts the two clocks to agree.",
			func(r *observe.Record) bool { return r.Clock.Source == observe.ByClocks }),
		n.aboutRecords("At %s, the clock was set or is unsteady, so the capture gives no makespan.",
			func(r *observe.Record) bool { return r.Clock.WasSet }),
		n.aboutRecords("At %s, the shortest delay moves by over 1 ms during the session, for a queue, a route or the clock.",
			func(r *observe.Record) bool { return r.Clock.Wander > sim.Millisecond && !r.Clock.WasSet }),
		when(timed > 0 && timed < len(n.witnesses), fmt.Sprintf("Delays and makespans are over the %d of %d receivers "+
			"whose captures give them, both observed and simulated. Over all, the makespan is longer.",
			timed, len(n.witnesses))),
		when(s.Delays == nil && !s.Parity.IsUsed(),
			"Only subscribers' captures show the makespan, and a packet that a receiver gave up without a word."),
		when(s.Parity.IsUsed(), "A capture does not show what is rebuilt from parity, so there is no makespan."),
	)
}

func (n *Inference) timedReceivers() int {
	if n.session.Delays == nil {
		return 0
	}
	return n.session.Delays.Receivers
}

func (n *Inference) networkCaveats() []string {
	s := n.session
	const shortestOutage = 50 // packets
	hasNoFile := func(w *witness) bool { return w.Record == nil }
	lost := n.lostNAKs(n.witnesses...)
	return slices.Concat(
		when(n.request.Shape == nil, "A link that lost next to nothing is not in the tree, a chain of links is one link, "+
			"and a receiver that never asked and gave no file is absent."),
		when(n.request.Shape == nil && slices.ContainsFunc(n.witnesses, hasNoFile), "Each address that asks is taken "+
			"for one receiver. If it is a PGM router or a repair server, it hides those behind it."),
		when(s.Routers != nil, fmt.Sprintf("There are PGM routers or repair servers: %s. The config has none; "+
			"name their nodes in placement.routers or placement.repairers.", strings.Join(s.Routers, "; "))),
		when(s.HidesLosers(), "Every gap in a subscriber's capture counts as a loss, as no NAK tells it from a drop."),
		n.about("Taken to have joined late or left, for a long silence at the start or the end: %s.",
			func(w *witness) bool { return w.joinsLate || w.leavesEarly }),
		n.about("At %s, NAKs come only during a part of the session. The loss is the mean over all of it.",
			func(w *witness) bool { return w.isEpisodic }),
		n.about("At %s, 50 packets or more were lost in a row. That is an outage or a stalled host, "+
			"but the network has it as steady loss.", func(w *witness) bool { return w.longestRun() >= shortestOutage }),
		n.aboutRecords("Taken to be passive, for losses without a NAK: %s. If not, check the address.",
			func(r *observe.Record) bool { return r.IsPassive }),
		when(areMany(lost), fmt.Sprintf("About %s of the NAKs were lost on their way up. On which links is not known.",
			percent(lost.Fraction()))),
		when(n.cannotRepeatNAKs() && slices.ContainsFunc(n.witnesses, hasNoFile), "The window ends before a NAK is "+
			"repeated. So if NAKs get lost, that does not show, and the losses are too low."),
		when(n.network.isSampled, fmt.Sprintf("The losses come from %s of the packets, taken from all over the session.",
			prose.Count(float64(n.network.sampledPackets)))),
	)
}

func (n *Inference) settingsCaveats() []string {
	k := n.stack
	const mostRatio = 1.25
	isContradicted := k.SeenBackoff > 0 && max(k.Backoff, k.SeenBackoff).Ms() > mostRatio*min(k.Backoff, k.SeenBackoff).Ms()
	return slices.Concat(
		when(k.SeenBackoff == 0 && n.request.Backoff == 0 && !n.session.HidesLosers(), fmt.Sprintf(
			"Too few NAKs show the back-off, so it is taken to be %s. The losses depend on it; if it differs, give --backoff.",
			spell(k.Backoff))),
		when(k.DataWait == 0 && !k.IsZeroMQ(), "Too few NAKs were repeated to show the wait for a repair; "+
			"the config has the profile's."),
		when(isContradicted, fmt.Sprintf("The NAKs show a back-off of %s. If --backoff is wrong, so are the losses.",
			spell(k.SeenBackoff))),
		when(k.AreRepairsLate, "Many repairs leave late, perhaps for a rate limit. The config sends them at once."),
		[]string{"The rate limit, the queues and the applications do not show. Before you take socket options from tune, " +
			"set protocol.rate_limit to yours."},
	)
}

func (n *Inference) cannotRepeatNAKs() bool {
	usual, _ := pgm.Profile(n.profile()) // it has both
	wait := cmp.Or(n.stack.DataWait, usual.NCFWait.Fixed)
	return n.session.WindowPackets > 0 && sim.Time(n.session.WindowPackets)*n.traffic.interval < wait
}
