package tomography

import (
	"slices"

	"pgmsim/internal/base/lists"
)

// A snapshot has every row of a fitted tree, so that a change at one router can be judged without the rest.
type snapshot struct {
	packets []float64
	columns map[*Link]*linkColumns
}

// linkColumns are as in a model.
type linkColumns struct{ odds, ratios, outside []float64 }

func (e *Evidence) snapshot(top *Link) *snapshot {
	m := e.model(Tree{top})
	rows := len(e.Packets)
	s := &snapshot{packets: e.Packets, columns: map[*Link]*linkColumns{}}
	for k, link := range m.links {
		columns := &linkColumns{odds: m.given[k], ratios: make([]float64, rows)}
		if !link.IsLeaf() {
			columns.odds = make([]float64, rows)
			columns.outside = make([]float64, rows)
		}
		s.columns[link] = columns
	}
	m.sweep(func(c *chunk) {
		for k, link := range m.links {
			copy(s.columns[link].ratios[c.first:], c.ratios[k])
			if !link.IsLeaf() {
				copy(s.columns[link].odds[c.first:], c.odds[k])
			}
		}
	})
	for _, link := range m.links {
		for _, below := range link.Below {
			if !below.IsLeaf() {
				s.findOutside(link, below)
			}
		}
	}
	return s
}

func (s *snapshot) findOutside(above, link *Link) {
	outside := s.columns[link].outside
	for row, siblings := range s.product(without(above.Below, link)) {
		lostAbove := (s.columns[above].outside[row] + above.Loss) / (1 - above.Loss)
		outside[row] = min(lostAbove*siblings, mostOdds)
	}
}

// product has the odds of a router with just these links below it.
func (s *snapshot) product(links []*Link) []float64 {
	product := slices.Repeat([]float64{1}, len(s.packets))
	for _, link := range links {
		for row, ratio := range s.columns[link].ratios {
			product[row] = min(product[row]*ratio, mostOdds)
		}
	}
	return product
}

func without(links []*Link, some ...*Link) []*Link {
	return lists.Filter(links, func(l *Link) bool { return !slices.Contains(some, l) })
}

// A trial is a link, there or not, between a router and a group of the links below it.
type trial struct {
	above         *Link
	group, others []*Link
	inner         *Link // if the tree has it

	// What judge finds.
	gain, loss float64
}

// judge finds how much log-likelihood the link earns, when the losses around it are fitted with it and without.
func (s *snapshot) judge(t *trial) {
	const mostOthersFitted = 4 // more of them fix the router's loss well enough
	given := map[*Link][]float64{}
	asLeaf := func(l *Link) *Link {
		leaf := &Link{Loss: l.Loss}
		given[leaf] = s.columns[l].odds
		return leaf
	}
	inner := &Link{Below: lists.Map(t.group, asLeaf)}
	if t.inner != nil {
		inner.Loss = t.inner.Loss
	}
	top := &Link{Loss: t.above.Loss, Below: []*Link{inner}}
	if len(t.others) <= mostOthersFitted {
		top.Below = append(top.Below, lists.Map(t.others, asLeaf)...)
	} else {
		given[top] = s.product(t.others)
	}
	fit := func() float64 {
		m := newModel(Tree{top}, s.packets, func(l *Link) []float64 { return given[l] })
		m.outside = s.columns[t.above].outside
		return m.fit(roughly)
	}
	with := fit()
	t.loss = inner.Loss
	top.dissolve(inner)
	t.gain = with - fit()
}
