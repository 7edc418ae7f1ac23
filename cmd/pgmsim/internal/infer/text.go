package infer

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/shell"
	"pgmsim/internal/base/table"
	"pgmsim/internal/base/units"
)

// headline says which session it is.
func (n *Inference) headline() string {
	s := n.session
	const digits = 3
	text := fmt.Sprintf("Session %s: %s sent %s to %s, port %d, in %s.",
		s.ID, s.Publisher, prose.Counted(len(s.Packets), "packet"), s.Group, s.DataPort,
		units.Time(s.Duration().Ms(), digits))
	if n.stack.HasFraming {
		text += " The data has ZeroMQ's framing."
	}
	recorded := lists.Filter(n.witnesses, func(w *witness) bool { return w.Record != nil })
	askers := lists.Filter(s.Receivers, func(r *observe.Receiver) bool { return r.NAKs > 0 })
	return text + fmt.Sprintf(" Addresses that sent NAKs: %d. Subscribers' files: %d.", len(askers), len(recorded))
}

func (n *Inference) noNetwork() string { return "There is no network. " + n.missing }

// verdict says whether the check has passed.
func (n *Inference) verdict() string {
	c := n.check
	scope := fmt.Sprintf("In %d runs of the config", c.runs)
	if c.packets < len(n.session.Packets) {
		scope += fmt.Sprintf(", each of its first %s packets with the counts scaled up",
			prose.Count(float64(c.packets)))
	}
	differing := n.differing()
	switch {
	case n.network.isRefuted:
		return "The losses refute the given shape: receivers lose packets together that share no link there. " +
			"Do not trust this network. Run again without --shape to see the tree that they show."
	case c.isCutShort:
		return scope + ", a storm of NAKs cut a run short. Do not trust the config."
	case len(differing) > 0:
		return fmt.Sprintf("%s, these differ from the captures by over %s and beyond noise: %s. "+
			"The config misses something of the real session, so weigh its answers by that.",
			scope, percent(tolerance), strings.Join(differing, "; "))
	case n.isTooNoisy():
		return scope + ", no figure differs beyond noise. But that is so large here that this proves little."
	}
	return fmt.Sprintf("%s, every figure is within %s of the captures, or within noise. "+
		"A wrong shape can do that too.", scope, percent(tolerance))
}

// isTooNoisy is true if there are few losses, or if noise has to excuse a wide miss.
func (n *Inference) isTooNoisy() bool {
	const (
		fewestLosses = 100
		widestMiss   = 0.15
	)
	for i, f := range figureTable {
		c := n.check.figures[i]
		if f.name != incompleteColumn && math.Abs(c.simulated-c.observed) > widestMiss*c.observed {
			return true
		}
	}
	return lists.Sum(n.witnesses, (*witness).signsOfLoss) < fewestLosses
}

func (n *Inference) hasPassed() bool {
	return !n.network.isRefuted && !n.check.isCutShort && len(n.differing()) == 0 && !n.isTooNoisy()
}

func (n *Inference) differing() []string {
	var labels, receivers []string
	for i, f := range figureTable {
		if n.check.figures[i].differs {
			labels = append(labels, strings.TrimSuffix(f.label, ", ms"))
		}
	}
	for _, leaf := range n.network.leaves() {
		if n.check.naks[leaf].differs {
			receivers = append(receivers, leaf.name)
		}
	}
	if receivers != nil {
		labels = append(labels, "the NAKs of "+someNames(receivers))
	}
	return labels
}

// firstRows leaves out the columns that have nothing in those.
func firstRows(t table.Table, most int) table.Table {
	rows := t.Rows[:min(len(t.Rows), most)]
	shown := table.Table{Rows: make([]table.Row, len(rows))}
	for j, column := range t.Columns {
		if !slices.ContainsFunc(rows, func(r table.Row) bool { return !isAbsent(r.Cells[j]) }) {
			continue
		}
		shown.Columns = append(shown.Columns, column)
		for i, row := range rows {
			shown.Rows[i].Cells = append(shown.Rows[i].Cells, row.Cells[j])
		}
	}
	return shown
}

// Text is the summary for a terminal, whose width may be 0 if that is not known.
func (n *Inference) Text(dir string, width int) string {
	const (
		usualWidth    = 80
		mostReceivers = 10
		mostLinks     = 30
	)
	width = cmp.Or(width, usualWidth)
	var parts []string
	say := func(text string) { parts = append(parts, strings.Join(prose.Wrap(text, width), "\n")+"\n") }
	show := func(t table.Table, most int, which, file string) {
		text := firstRows(t, most).Text(width)
		if len(t.Rows) > most {
			text += fmt.Sprintf("These are the %d of %d that %s; %s has all.\n", most, len(t.Rows), which, file)
		}
		parts = append(parts, text)
	}
	say(n.headline())
	if len(n.session.Receivers) > 0 {
		show(n.receiversTable(), mostReceivers, "ask most", receiversFile)
	}
	if n.network != nil {
		links := slices.Clone(n.network.links())
		if len(links) > mostLinks {
			slices.SortStableFunc(links, func(a, b *node) int { return cmp.Compare(b.loss, a.loss) })
		}
		show(n.linksTable(links), mostLinks, "lose most", networkFile)
	}
	parts = append(parts, n.figuresTable().Text(width))
	if n.network == nil {
		say(n.noNetwork())
	} else {
		say(n.verdict())
	}
	if caveats := n.caveats(); len(caveats) > 0 {
		text := "What the captures cannot tell:\n"
		for _, caveat := range caveats {
			text += "- " + strings.Join(prose.Wrap(prose.OneLine(caveat), width-2), "\n  ") + "\n"
		}
		parts = append(parts, text)
	}
	return strings.Join(append(parts, n.whatNext(dir)), "\n")
}

func (n *Inference) whatNext(dir string) string {
	text := "The report is " + prose.OneLine(filepath.Join(dir, reportFile)) + "\n"
	if n.network == nil {
		return text
	}
	config := prose.OneLine(shell.Quote(filepath.Join(dir, configFile)))
	return text + "The commands run, place --config and tune take the config, as in\n    pgmsim run " + config + "\n"
}
