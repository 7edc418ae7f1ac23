package infer

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/table"
	"pgmsim/internal/base/units"
)

// Each table here is a CSV file, and most are also shown to readers.

var absent = table.Number("", math.NaN())

func isAbsent(c table.Cell) bool { return c.Text == absent.Text && c.After == "" }

func showFigure(f figure, x float64) table.Cell {
	if !f.isCount {
		return table.Number("%.2f", x)
	}
	cell := table.Number("%.0f", x)
	if !math.IsNaN(x) {
		cell.Text = prose.Count(math.Round(x))
	}
	if x == math.Round(x) {
		return cell.WithDecimals(0)
	}
	return cell
}

// showLoss is a fraction for programs, and in percent for readers.
func showLoss(loss float64) table.Cell {
	const (
		decimals = 9
		digits   = 2
		tiny     = 1e-5
	)
	cell := table.Number("%g", loss).WithDecimals(decimals)
	cell.Text = table.Number("%.3f", loss*units.PercentInOne).Text
	if rounded := math.Round(loss*math.Pow10(decimals)) / math.Pow10(decimals); rounded > 0 && loss < tiny {
		cell.Text = units.Format(units.Digits(rounded*units.PercentInOne, digits))
	}
	return cell
}

func (n *Inference) observedTable() table.Table {
	var t table.Table
	var cells []table.Cell
	add := func(name string, cell table.Cell) {
		t.Columns = append(t.Columns, table.Column{Name: name})
		cells = append(cells, cell)
	}
	observed := n.observed()
	for _, f := range figureTable {
		add(f.name, showFigure(f, f.of(&observed)))
	}
	add("max_makespan_ms", table.Number("%g", n.makespans.MaxMs))
	add("receivers", table.Count(n.heardReceivers()))
	add("timed_receivers", table.Count(n.timedReceivers()))
	add("sender_ncfs", table.Count(n.session.Counts.NCFs))
	add("capture_drops", table.Count(n.session.Counts.Missed))
	add("duration_ms", table.Number("%g", n.session.Duration().Ms()))
	add("session", table.Cell{Text: n.session.ID.String()})
	t.Add(cells...)
	return t
}

func (n *Inference) heardReceivers() int {
	if n.session.Routers != nil {
		return len(n.witnesses)
	}
	return len(n.session.Receivers)
}

// figuresTable has the check beside the figures, if there is one.
func (n *Inference) figuresTable() table.Table {
	t := table.Table{Columns: []table.Column{
		{Name: "column"}, {Head: "figure", IsText: true, Repeats: true}, {Name: "observed", Head: "observed"},
	}}
	if n.check != nil {
		t.Columns = append(t.Columns, table.Column{Name: "simulated", Head: "simulated"}, table.Column{Name: "spread"},
			table.Column{Head: "off by"}, table.Column{Name: "differs"})
	}
	observed := n.observed()
	for i, f := range figureTable {
		value := f.of(&observed)
		if math.IsNaN(value) || f.name == "sender_parity" && value == 0 {
			continue
		}
		shown := showFigure(f, value)
		if n.isLowerBound(f) {
			shown.After = " or more"
		}
		cells := append(table.Texts(f.name, f.label), shown)
		if n.check != nil {
			c := n.check.figures[i]
			simulated := showFigure(f, c.simulated)
			if c.spread > 0 {
				simulated.After = " ± " + showFigure(f, c.spread).Text
			}
			offBy := c.offBy()
			if n.isLowerBound(f) && !c.differs {
				offBy = absent
			}
			cells = append(cells, simulated, showFigure(f, c.spread), offBy, yesOrNo(c.differs))
		}
		t.Add(cells...)
	}
	return t
}

func yesOrNo(is bool) table.Cell {
	if is {
		return table.Cell{Text: "true"}
	}
	return table.Cell{Text: "false"}
}

func (c comparison) offBy() table.Cell {
	const largestRatio = 10
	cell := absent
	if ratio := c.simulated / c.observed; ratio < largestRatio {
		cell = table.Number("%+.1f%%", (ratio-1)*units.PercentInOne)
	}
	if c.differs {
		cell.After = " differs"
	}
	return cell
}

func (n *Inference) networkTable() table.Table { return n.linksTable(n.network.links()) }

func (n *Inference) linksTable(links []*node) table.Table {
	const percentOver = "loss, %"
	t := table.Table{Columns: []table.Column{
		{Name: "from", Head: "from", IsText: true},
		{Name: "to", Head: "to", IsText: true, Repeats: true},
		{Name: "delay_ms", Head: "delay, ms"},
		{Name: "loss", Head: "estimate", Over: percentOver},
		{Name: "loss_low", Head: "from", Over: percentOver},
		{Name: "loss_high", Head: "to", Over: percentOver},
		{Name: "lost_packets", Head: "packets lost"},
		{Name: "caveat"},
	}}
	hasLabels := slices.ContainsFunc(n.network.links(), func(v *node) bool { return v.label != "" })
	hasBursts := len(n.network.bursty()) > 0
	if hasLabels {
		t.Columns = append(t.Columns, table.Column{Name: "to_label"})
	}
	if hasBursts {
		t.Columns = append(t.Columns, table.Column{Head: "burst length"})
	}
	for _, v := range links {
		delay := table.Number("%.2f", v.delayMs())
		cells := append(table.Texts(v.parent.name, v.name), delay, showLoss(v.loss))
		if e := v.estimate; e != nil {
			cells = append(cells, showLoss(e.Low), showLoss(e.High), table.Count(int(math.Round(e.Losses))))
		} else {
			cells = append(cells, showLoss(0), showLoss(1), absent)
		}
		cells = append(cells, table.Cell{Text: strings.Join(n.caveatsOf(v), "; ")})
		if hasLabels {
			cells = append(cells, table.Cell{Text: v.label})
		}
		if hasBursts {
			cells = append(cells, table.Number("%.1f", cmp.Or(v.burstLength(), math.NaN())))
		}
		t.Add(cells...)
	}
	return t
}

// receiversTable has those that ask most first.
func (n *Inference) receiversTable() table.Table {
	t := table.Table{Columns: []table.Column{
		{Name: "receiver", Head: "receiver", IsText: true, Repeats: true},
		{Name: "record"},
		{Name: "naks", Head: "observed", Over: "NAKs"},
		{Name: "simulated_naks", Head: "simulated", Over: "NAKs"},
		{Name: "asked_share", Head: "asked for", Over: "packets, %"},
		{Name: "missed_share", Head: "missed", Over: "packets, %"},
		{Name: "inferred_loss", Head: "inferred", Over: "packets, %"},
		{Name: "round_trip_ms", Head: "round trip, ms"},
		{Name: "round_trip_from"},
		{Name: "mean_delay_ms"},
		{Name: "incomplete_packets"},
		{Name: "capture_drop_share"},
	}}
	leaves := map[*observe.Receiver]*node{}
	for i := 1; n.network != nil && i < len(n.network.nodes); i++ {
		if v := n.network.nodes[i]; v.witness != nil {
			leaves[v.witness.Receiver] = v
		}
	}
	receivers := n.session.Receivers
	order := make([]int, len(receivers))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(receivers[j].NAKs, receivers[i].NAKs) })
	for _, i := range order {
		t.Add(n.receiverCells(receivers[i], leaves[receivers[i]])...)
	}
	return t
}

// receiverCells takes nil for a receiver that is not in the network.
func (n *Inference) receiverCells(r *observe.Receiver, leaf *node) []table.Cell {
	simulatedNAKs, inferred := absent, absent
	if leaf != nil {
		inferred = showLoss(leaf.pathLoss())
	}
	if n.check != nil && n.check.naks[leaf].observed > 0 {
		simulatedNAKs = table.Number("%.0f", n.check.naks[leaf].simulated)
		simulatedNAKs.After = n.check.naks[leaf].offBy().After
	}
	delay := findDelay(n.session, r)
	roundTripMs := absent
	if delay.source != unmeasured {
		roundTripMs = table.Number("%.2f", 2*delay.ms)
	}
	kind := "none"
	missed, meanDelay, incomplete, dropped := absent, absent, absent, absent
	if record := r.Record; record != nil {
		kind = "log"
		gaps := float64(len(record.Gaps)) / float64(record.Packets())
		missed = showLoss((gaps - record.DropShare) / (1 - record.DropShare))
	}
	if record := r.Record; record != nil && !record.IsLog {
		kind = "capture"
		dropped = showLoss(record.DropShare)
		if n.session.Delays != nil && record.HasDelays() {
			meanDelay = table.Number("%g", record.MeanDelayMs)
			incomplete = table.Count(len(record.Unrepaired))
		}
	}
	asked := showLoss(float64(len(r.Asks)) / float64(len(n.session.Packets)))
	return []table.Cell{
		{Text: r.Address.String()}, {Text: kind}, table.Count(r.NAKs), simulatedNAKs, asked, missed, inferred,
		roundTripMs, {Text: string(delay.source)}, meanDelay, incomplete, dropped,
	}
}

const mostPeriods = 200

func (n *Inference) timelineTable() table.Table {
	t := table.Table{Columns: []table.Column{
		{Name: "from_ms"}, {Name: "sent_packets"}, {Name: "sender_naks"}, {Name: "sender_rdata"},
	}}
	period, periods := n.session.Timeline(mostPeriods)
	for i, a := range periods {
		t.Add(table.Number("%g", float64(i)*period.Ms()),
			table.Count(a.Packets), table.Count(a.NAKs), table.Count(a.Repairs))
	}
	return t
}

func (n *Inference) unrepairedTable() table.Table {
	t := table.Table{Columns: []table.Column{
		{Name: "seq", Head: "sequence number"},
		{Name: "sent_ms", Head: "sent at, ms"},
		{Name: "missing_receivers", Head: "captures without it"},
		{Name: "unanswered", Head: "last NAK unanswered"},
	}}
	for _, u := range n.unrepaired {
		t.Add(table.Count(int(u.Seq)), table.Number("%.1f", u.SentAt.Ms()),
			table.Count(u.Receivers), yesOrNo(u.Unanswered))
	}
	return t
}
