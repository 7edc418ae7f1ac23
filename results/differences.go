package results

import (
	"fmt"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/table"
	"pgmsim/internal/column"
)

// This file shows the paired differences to readers.

// pairedColumns are those whose differences can be shown.
func (s *Summary) pairedColumns() []string {
	usual := []string{"mean_makespan_ms", "p99_makespan_ms", "app_p999_ms", "model_makespan_ms"}
	if s.sendsFile() {
		usual = slices.Insert(usual, 0, column.Finished)
	}
	plotted := s.plan.Plot.GetY()
	others := lists.Filter(usual, func(name string) bool { return !slices.Contains(plotted, name) })
	return slices.Concat(plotted, others)
}

// The marks of a comparison between unequal losses.
const (
	unequalMark   = " †"
	withheldMark  = "?"
	notComparable = "not comparable"
)

func (s *Summary) differenceCell(p *point, figure string) table.Cell {
	if p.base == nil {
		return table.Cell{}
	}
	e := p.difference(figure)
	switch {
	case e.Count > 0 && !isKnown(e.Mean):
		return table.Cell{Text: "both " + infinite}
	case !p.isComparable(figure):
		return table.Cell{Text: withheldMark, After: unequalMark}
	}
	cell := signed(countedCell(figure, e, s.repeat()))
	if e.Count > 0 && p.hasUnequalLosses(figure) {
		cell.After += unequalMark
	}
	return cell
}

func (s *Summary) differenceColumn(name, head, over string) tableColumn {
	legend := fmt.Sprintf("against %s: the difference, run by run.", s.baselineName())
	if slices.ContainsFunc(s.points, func(p *point) bool { return p.base != nil && p.hasUnequalLosses(name) }) {
		legend += " †: between unequal losses."
	}
	return tableColumn{
		head: head, over: over, legend: legend,
		cell: func(p *point) table.Cell { return s.differenceCell(p, name) },
	}
}

// differenceColumns are those of the table that has only differences.
func (s *Summary) differenceColumns() []tableColumn {
	over := "against " + s.baselineName()
	var columns []tableColumn
	for _, name := range s.pairedColumns() {
		comesLast := name == "app_lost"
		if s.anyPoint(name, isKnown) && column.Named(name).Kind != column.Predicted && !comesLast {
			columns = append(columns, s.differenceColumn(name, s.headOf(name), over))
		}
	}
	if s.lostData() {
		lost := s.differenceColumn(column.Lost, "deliveries lost", over)
		lost.repeats = true
		columns = append(columns, lost)
	}
	return columns
}

// gainColumns are nil unless a search had a server to choose.
func (s *Summary) gainColumns() []tableColumn {
	if !slices.ContainsFunc(s.searched(), func(p *point) bool { return s.mean(p, "servers") != 1 }) {
		return nil
	}
	columns := lists.Map(column.Rivals(), func(rival string) tableColumn {
		return tableColumn{
			head: "over " + rival, over: "the search's gain, %",
			legend: "gain: in the search's objective, on seeds that it never saw.",
			cell:   func(p *point) table.Cell { return s.gainCell(p, rival) },
		}
	})
	return s.withLosses(columns)
}

// gainCell gives one search the interval that it brings itself. Repetitions may share one.
func (s *Summary) gainCell(p *point, rival string) table.Cell {
	const sharedGainPct = 1e-9 // by which the gains of one search may seem to differ
	name, noise := column.GainOver(rival)
	gain := s.estimate(p, name)
	if !(gain.Half > sharedGainPct) && isKnown(s.mean(p, noise)) {
		gain.Half = s.mean(p, noise)
	}
	return signed(countedCell(name, gain, s.repeat()))
}

func (s *Summary) searched() []*point {
	return lists.Filter(s.points, func(p *point) bool { return isKnown(s.mean(p, "gain_over_longpath_pct")) })
}
