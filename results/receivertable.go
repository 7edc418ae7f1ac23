package results

import (
	"cmp"
	"slices"
	"strconv"
)

// ranked returns the points whose receivers are known.
func (s *Summary) ranked() []*point {
	return slices.DeleteFunc(slices.Clone(s.points), func(p *point) bool {
		return p.receivers == nil || p.receivers.runs == 0
	})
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

// receiverTable has about so many rows for each point, shared among its sites, and at least one for each site.
func (s *Summary) receiverTable(rowsPerPoint int) table {
	l := s.receiverLayout()
	t := s.newTable()
	t.head = append(t.head, l.pick("site", "receiver", "from", "lost at the site",
		"app mean ms", "p99 ms", "p99.9 ms", "lost", "NAKs")...)
	t.keys++
	if l.sites {
		t.keys++
	}
	for _, p := range s.ranked() {
		each := max(rowsPerPoint/len(p.receivers.sites), 1)
		for _, at := range p.receivers.sites {
			for _, r := range at.worst[:min(len(at.worst), each)] {
				t.rows = append(t.rows, slices.Concat(p.values, l.row(p.receivers, at, r)))
			}
		}
	}
	return t
}

func (l receiverLayout) row(k *ranking, at *site, r ranked) []string {
	from := counted(r.runs, "run")
	if r.runs == 1 {
		from = "repetition " + strconv.Itoa(int(r.repetition))
	}
	siteName := cmp.Or(at.name, "all") + " (" + strconv.Itoa(at.receivers) + ")"
	return l.pick(siteName, r.id, from, showValue(lostColumn, at.lost/float64(k.runs)),
		showValue("app_mean_ms", r.meanMs), showValue("app_p99_ms", r.p99Ms), showValue("app_p999_ms", r.p999Ms),
		showValue("app_lost", r.lost), showValue("naks", r.naks))
}

// pick puts the cells that the layout has in their order.
func (l receiverLayout) pick(site, receiver, from, lostAtSite string, figures ...string) []string {
	var cells []string
	if l.sites {
		cells = append(cells, site)
	}
	cells = append(cells, receiver)
	if l.runs {
		cells = append(cells, from)
	}
	cells = append(cells, figures...)
	if l.siteLosses {
		cells = append(cells, lostAtSite)
	}
	return cells
}

// worstOfRunsRemark says why no receiver's row matches the summary's column.
const worstOfRunsRemark = "A row follows one receiver through the runs on its tree. " +
	`"worst p99.9" averages each run's unluckiest receiver, so it differs.`

func (s *Summary) receiverCaption() string {
	if s.receiverLayout().sites {
		return "The worst receivers by p99.9 at each site, with the site's number of receivers"
	}
	return "The worst receivers by p99.9"
}
