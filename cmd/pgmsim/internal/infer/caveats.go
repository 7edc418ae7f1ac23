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

// A caveatList says in sentences what the captures cannot tell, for the terminal and the report.
type caveatList struct {
	*Inference
	sentences []string
}

func (n *Inference) caveats() []string {
	c := &caveatList{Inference: n}
	c.onCaptures()
	c.onDelays()
	if n.network != nil {
		c.onLinks()
		c.onTheTree()
		c.onLosses()
		c.onSettings()
	}
	return c.sentences
}

func (c *caveatList) add(sentence string) { c.sentences = append(c.sentences, sentence) }

// addFor puts the witnesses that pass a test in the place of HOSTS, if there are any.
func (c *caveatList) addFor(applies func(*witness) bool, sentence string) {
	names := lists.Map(lists.Filter(c.witnesses, applies), func(w *witness) string { return w.Address.String() })
	if len(names) > 0 {
		c.add(strings.Replace(sentence, "HOSTS", someNames(names), 1))
	}
}

func (c *caveatList) addForRecords(applies func(*observe.Record) bool, sentence string) {
	c.addFor(func(w *witness) bool { return w.Record != nil && applies(w.Record) }, sentence)
}

func someNames(names []string) string {
	const mostNamed = 4
	if len(names) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostNamed-1], ", "), len(names)-mostNamed+1)
	}
	return strings.Join(names, ", ")
}

func percent(share float64) string {
	const digits = 2
	return units.Format(units.Digits(share*units.PercentInOne, digits)) + "%"
}

func (c *caveatList) onCaptures() {
	if missed := c.session.MissedShare(); missed > 0 {
		c.add("The publisher's capture has itself dropped " + percent(missed) + " of the data, and as much of the " +
			"observed NAKs and repairs. The losses and the check allow for that.")
	}
	if c.lacksNAKs() && c.network != nil {
		c.add("The publisher's capture has repairs but no NAKs, so the tree has only the receivers that gave a file. " +
			"Capture in both directions.")
	}
	mostDropped := 0.0
	for _, w := range c.witnesses {
		if w.Record != nil {
			mostDropped = max(mostDropped, w.Record.DropShare)
		}
	}
	c.addForRecords(func(r *observe.Record) bool { return r.DropShare > 0 },
		"At HOSTS, the capture lacks up to "+percent(mostDropped)+" of the packets that nobody asked for. "+
			"Those count as its own drops, and not as losses.")
	c.addForRecords(func(r *observe.Record) bool { return len(r.Holes) > 0 },
		"At HOSTS, the capture has dropped everything for a while. Only NAKs tell of that time.")
	const gapsForEachExcused = 100 // as a packet that comes out of order may be asked for
	c.addForRecords(func(r *observe.Record) bool { return r.AskedThoughGot > len(r.Gaps)/gapsForEachExcused },
		"At HOSTS, packets were asked for that the file shows as received, as when a full socket drops them. "+
			"They count as lost on the last link, but not in the makespan.")
}

func (c *caveatList) onDelays() {
	c.addForRecords(func(r *observe.Record) bool { return r.Clock.Source == observe.ByClocks },
		"For HOSTS, no NAK is in both captures, so the delay trusts the two clocks to agree.")
	c.addForRecords(func(r *observe.Record) bool { return r.Clock.WasSet },
		"At HOSTS, the clock was set or is unsteady, so the capture gives no makespan.")
	c.addForRecords(func(r *observe.Record) bool { return r.Clock.Wander > sim.Millisecond && !r.Clock.WasSet },
		"At HOSTS, the shortest delay moves by over 1 ms during the session, for a queue, a route or the clock.")
	switch timed := c.timedReceivers(); {
	case c.session.Parity.IsUsed():
		c.add("A capture does not show what is rebuilt from parity, so there is no makespan.")
	case timed == 0:
		c.add("Only subscribers' captures show the makespan, and a packet that a receiver gave up without a word.")
	case timed < len(c.witnesses):
		c.add(fmt.Sprintf("Delays and makespans are over the %d of %d receivers whose captures give them, "+
			"both observed and simulated. Over all, the makespan is longer.", timed, len(c.witnesses)))
	}
}

func (c *caveatList) onLinks() {
	for _, caveat := range linkCaveats {
		links := lists.Filter(c.network.links(), func(v *node) bool { return caveat.applies(c.Inference, v) })
		names := someNames(lists.Map(links, func(v *node) string { return v.name }))
		switch len(links) {
		case 0:
		case 1:
			c.add(fmt.Sprintf("The link to %s: %s.", names, caveat.text))
		case len(c.network.links()):
			c.add(fmt.Sprintf("Every link: %s.", caveat.text))
		default:
			c.add(fmt.Sprintf("The links to %s: %s.", names, caveat.text))
		}
	}
}

func (c *caveatList) reliesOnNAKs() bool {
	return slices.ContainsFunc(c.witnesses, func(w *witness) bool { return w.Record == nil })
}

func (c *caveatList) onTheTree() {
	if c.request.Shape == nil {
		c.add("A link that lost next to nothing is not in the tree, a chain of links is one link, " +
			"and a receiver that never asked and gave no file is absent.")
	}
	if c.request.Shape == nil && c.reliesOnNAKs() {
		c.add("Each address that asks is taken for one receiver. " +
			"If it is a PGM router or a repair server, it hides those behind it.")
	}
	if signs := c.session.Routers; signs != nil {
		c.add("There are PGM routers or repair servers: " + strings.Join(signs, "; ") + ". " +
			"The config has none; name their nodes in placement.routers or placement.repairers.")
	}
	c.addFor(func(w *witness) bool { return w.joinsLate || w.leavesEarly },
		"Taken to have joined late or left, for a long silence at the start or the end: HOSTS.")
	c.addForRecords(func(r *observe.Record) bool { return r.IsPassive },
		"Taken to be passive, for losses without a NAK: HOSTS. If not, check the address.")
}

func (c *caveatList) onLosses() {
	if c.session.HidesLosers() {
		c.add("Every gap in a subscriber's capture counts as a loss, as no NAK tells it from a drop.")
	}
	c.addFor(func(w *witness) bool { return w.isEpisodic },
		"At HOSTS, NAKs come only during a part of the session. The loss is the mean over all of it.")
	const shortestOutage = 50
	c.addFor(func(w *witness) bool { return w.longestRun() >= shortestOutage },
		fmt.Sprintf("At HOSTS, %d packets or more were lost in a row. "+
			"That is an outage or a stalled host, but the network has it as steady loss.", shortestOutage))
	if lost := c.lostNAKs(c.witnesses...); areMany(lost) {
		c.add("About " + percent(lost.Fraction()) + " of the NAKs were lost on the way up, on unknown links.")
	}
	c.addFor(c.isHardToRead, "At HOSTS, so many gaps are open at once that NAKs tell little of who was silenced. "+
		"A link may be false, an interval too narrow, and a delay off by a few ms. Their captures would settle it.")
	if c.cannotRepeatNAKs() && c.reliesOnNAKs() {
		c.add("The window ends before a NAK is repeated. " +
			"So lost NAKs would not show, and would make the losses too low.")
	}
	if c.network.isSampled {
		packets := prose.Counted(c.network.sampledPackets, "packet")
		c.add("The losses come from " + packets + ", taken from all over the session.")
	}
}

// isHardToRead is false for a far receiver, whose NAK leaves before any NCF can come.
func (c *caveatList) isHardToRead(w *witness) bool {
	isNear := w.RoundTrip.IsBlurred || w.RoundTrip.Time < c.stack.Backoff/2
	return w.Record == nil && w.IsCrowded && isNear
}

func (c *caveatList) cannotRepeatNAKs() bool {
	usual, _ := pgm.Profile(c.profile()) // it has both
	wait := cmp.Or(c.stack.DataWait, usual.NCFWait.Fixed)
	return c.session.WindowMoves && c.session.WindowTime() < wait
}

func (c *caveatList) onSettings() {
	const mostRatio = 1.25
	k := c.stack
	switch ratio := k.Backoff.Ms() / k.SeenBackoff.Ms(); {
	case k.WindowCutsBackoff && k.SeenBackoff == 0 && c.request.Backoff == 0:
		c.add("The window is too short to show the back-off, so that is taken to be " + spell(k.Backoff) + ". " +
			"If it differs, give --backoff.")
	case c.session.HidesLosers():
	case k.SeenBackoff == 0 && c.request.Backoff == 0:
		c.add("Too few NAKs show the back-off, so it is taken to be " + spell(k.Backoff) + ". " +
			"The losses depend on it; if it differs, give --backoff.")
	case k.SeenBackoff > 0 && max(ratio, 1/ratio) > mostRatio:
		c.add("The NAKs show a back-off of " + spell(k.SeenBackoff) + ". If --backoff is wrong, so are the losses.")
	}
	if k.DataWait == 0 && !k.IsZeroMQ() {
		c.add("Too few NAKs were repeated to show the wait for a repair; the config has the profile's.")
	}
	if k.AreRepairsLate {
		c.add("Many repairs leave late, perhaps for a rate limit. The config sends them at once.")
	}
	c.add("The rate limit, the queues and the applications do not show. " +
		"Before you take socket options from tune, set protocol.rate_limit to yours.")
}
