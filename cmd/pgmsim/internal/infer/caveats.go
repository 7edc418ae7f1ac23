package infer

import (
	"fmt"
	"slices"
	"strings"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// This file says what the captures cannot tell.

// A linkCaveat goes into network.csv, from where each command that reads the file repeats it. It has no semicolon.
type linkCaveat struct {
	text    string
	applies func(*Inference, *node) bool
}

// fewestLosses give a link's loss to within about half, and let it show in a shape.
const fewestLosses = 10

var linkCaveats = []linkCaveat{
	{
		text: "only whole paths' delays are measured, so this link's share is a guess, and a server's best place may differ",
		applies: func(n *Inference, v *node) bool {
			isWholePath := v.isLeaf() && v.parent.parent == nil
			return !isWholePath && !n.request.Shape.hasDelays()
		},
	},
	{
		text:    "too few losses to tell the loss well",
		applies: func(_ *Inference, v *node) bool { return v.estimate != nil && v.estimate.Losses < fewestLosses },
	},
	{
		text:    "one of a chain with no fork, whose loss is shared out evenly",
		applies: func(_ *Inference, v *node) bool { return v.chainLinks > 1 },
	},
	{
		text:    "no receiver below it was heard from, so its loss is unknown and written as 0",
		applies: func(_ *Inference, v *node) bool { return v.estimate == nil },
	},
	{
		text: "the receiver's delay is not measured, or only roughly",
		applies: func(_ *Inference, v *node) bool {
			const mostErrorMs = 1
			return v.isLeaf() && (!v.isMeasured() || v.witness.delay.errorMs > mostErrorMs)
		},
	},
	{
		text: "the receivers are so near that one NAK silences the rest, so the shape may be wrong and the loss too low " +
			"(their captures, or --shape, would settle it)",
		applies: func(_ *Inference, v *node) bool { return v.mayShare > 0 },
	},
	{
		text: "PGM routers or parity hide the receivers that gave no capture or log, so the tree may lack some",
		applies: func(n *Inference, v *node) bool {
			return n.session.HidesLosers() && v.parent.parent == nil
		},
	},
}

func (n *Inference) caveatsOf(v *node) []string {
	applying := lists.Filter(linkCaveats, func(c linkCaveat) bool { return c.applies(n, v) })
	return lists.Map(applying, func(c linkCaveat) string { return c.text })
}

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
	return slices.Concat(caveats, n.sessionCaveats())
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
		when(s.Counts.Missed > 0, fmt.Sprintf("The publisher's capture has itself dropped %s of the data. "+
			"The losses allow for that, but the observed NAKs and repairs are short by as much.", percent(missedShare(s)))),
		n.aboutRecords("The capture at %s lacks up to "+percent(mostDropped)+"% of the packets that nobody asked for. "+
			"Those count as its own drops, and not as losses.", func(r *observe.Record) bool { return r.DropShare > 0 }),
		n.aboutRecords("No NAK of %s is in both captures, so its delay trusts the two clocks to agree.",
			func(r *observe.Record) bool { return r.Clock.Source == observe.ByClocks }),
		n.aboutRecords("At %s, the shortest delay moves by over 1 ms during the session. "+
			"A clock was set, or a queue or a route changed; the delays are off by that.",
			func(r *observe.Record) bool { return r.Clock.Wander > sim.Millisecond }),
		when(timed > 0 && timed < len(n.witnesses), fmt.Sprintf("Delays and makespans are over the %d of %d receivers "+
			"whose captures give them, both observed and simulated. Over all, the makespan is longer.", timed, len(n.witnesses))),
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

func (n *Inference) sessionCaveats() []string {
	s, k := n.session, n.stack
	isSampled := n.network.sampledPackets < int(s.Settled(k))
	return slices.Concat(
		when(n.request.Shape == nil, "A link that lost next to nothing is not in the tree, a chain of links is one link, "+
			"and a receiver that never asked and gave no capture is absent."),
		when(s.Routers != nil, fmt.Sprintf("There are PGM routers or repair servers: %s. The config has none; "+
			"name them in placement.routers or placement.repairers.", strings.Join(s.Routers, "; "))),
		when(s.HidesLosers(), "Every gap in a subscriber's capture counts as a loss, as no NAK tells it from a drop."),
		when(!s.HidesLosers() && (!k.AsksInTurn || len(n.witnesses) == 1 && n.witnesses[0].Record == nil),
			"Each address that asks is taken for one receiver. If it is a PGM router, its link stands for all behind it."),
		n.about("%s asked nothing for a long time at the start or the end, and is taken to have been away then.",
			func(w *witness) bool { return w.joinsLate || w.leavesEarly }),
		n.about("%s asked only during a part of the session. The loss is the mean over all of it.",
			func(w *witness) bool { return w.isEpisodic }),
		n.aboutRecords("%s loses packets and never asks, so it is taken to be passive.",
			func(r *observe.Record) bool { return r.IsPassive }),
		when(!k.IsBackoffKnown && !s.HidesLosers(), fmt.Sprintf("Too few NAKs show the back-off, so it is taken to be %s. "+
			"The losses depend on it; if it differs, give --backoff.", spell(k.Backoff))),
		when(k.DataWait == 0 && !k.IsZeroMQ(), "Too few NAKs were repeated to show the wait for a repair; "+
			"the config has the profile's."),
		[]string{"The rate limit, the queues and the applications do not show. Before you take socket options from tune, " +
			"set protocol.rate_limit to yours."},
		when(k.AreRepairsLate, "Many repairs leave late, perhaps for a rate limit. The config sends them at once."),
		when(isSampled, fmt.Sprintf("The losses come from %s of the packets, taken from all over the session.",
			prose.Count(float64(n.network.sampledPackets)))),
	)
}
