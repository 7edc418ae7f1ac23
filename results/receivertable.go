package results

import (
	"cmp"
	"strconv"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/table"
	"pgmsim/internal/column"
)

// ranked returns the points whose receivers are known.
func (s *Summary) ranked() []*point {
	return lists.Filter(s.points, func(p *point) bool { return p.receivers != nil && p.receivers.runs > 0 })
}

// A receiverLayout says which columns a table of receivers needs.
type receiverLayout struct{ sites, siteLosses, runs bool }

func (s *Summary) receiverLayout() receiverLayout {
	var l receiverLayout
	for _, p := range s.ranked() {
		l.sites = l.sites || len(p.receivers.sites) > 1
		l.runs = l.runs || p.receivers.trees > 1 || p.receivers.runs < s.repeat()
	}
	l.siteLosses = l.sites && s.lostData()
	return l
}

// receiverView has about so many rows for each point, shared among its sites, and at least one for each site.
func (s *Summary) receiverView(rowsPerPoint int) view {
	const delay = "its delay, ms"
	l := s.receiverLayout()
	v := view{omitted: len(s.plan.Points) - len(s.ranked())}
	v.Columns = pick(l,
		table.Column{Head: "site (receivers)", IsText: true, Repeats: true},
		table.Column{Head: "worst receiver", IsText: true, Repeats: true},
		table.Column{Head: "from", IsText: true},
		table.Column{Head: "lost at the site"},
		table.Column{Head: "mean", Over: delay}, table.Column{Head: "p99", Over: delay},
		table.Column{Head: "p99.9", Over: delay}, table.Column{Head: "lost", Repeats: true}, table.Column{Head: "NAKs"},
	)
	v.explain("worst receiver: by the p99.9 of its application's delay, over the runs on its tree.")
	for _, p := range s.ranked() {
		each := max(rowsPerPoint/len(p.receivers.sites), 1)
		for _, at := range p.receivers.sites {
			for _, r := range at.worst[:min(len(at.worst), each)] {
				v.Rows = append(v.Rows, table.Row{Group: s.label(p), Cells: l.row(p.receivers, at, r)})
			}
		}
	}
	return v
}

func (l receiverLayout) row(k *ranking, at *site, r ranked) []table.Cell {
	from := prose.Counted(r.runs, "run")
	if r.runs == 1 {
		from = "repetition " + strconv.Itoa(int(r.repetition))
	}
	siteName := cmp.Or(at.name, "all") + " (" + strconv.Itoa(at.receivers) + ")"
	return table.Texts(pick(l, siteName, r.id, from, showValue(column.Lost, at.lost/float64(k.runs)),
		showValue("app_mean_ms", r.meanMs), showValue("app_p99_ms", r.p99Ms), showValue("app_p999_ms", r.p999Ms),
		showValue("app_lost", r.lost), showValue("naks", r.naks))...)
}

// pick puts the columns, or the cells, that a layout has in their order.
func pick[T table.Column | string](l receiverLayout, site, receiver, from, lostAtSite T, figures ...T) []T {
	var picked []T
	if l.sites {
		picked = append(picked, site)
	}
	picked = append(picked, receiver)
	if l.runs {
		picked = append(picked, from)
	}
	picked = append(picked, figures...)
	if l.siteLosses {
		picked = append(picked, lostAtSite)
	}
	return picked
}
