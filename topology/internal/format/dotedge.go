package format

import "slices"

type dotPair struct{ tail, head string }

type dotEdge struct {
	dotPair
	way   direction
	attrs []attr
	line  int
}

// addTo gives an error the edge's line.
func (e dotEdge) addTo(b *builder) {
	lexerLine := b.line
	b.line = e.line
	b.link(e.tail, e.head, e.way, e.attrs...)
	b.line = lexerLine
}

// strictEdges holds the edges of a strict graph until its end, as a later statement may add to any of them.
type strictEdges struct {
	edges  []dotEdge
	places map[dotPair]int
}

// merge lays a repeated edge's own attributes over the first one's. The defaults are those of the first.
func (s *strictEdges) merge(e dotEdge) {
	pair := e.dotPair
	if e.way == bothWays && pair.head < pair.tail {
		pair = dotPair{tail: e.head, head: e.tail}
	}
	place, isRepeat := s.places[pair]
	if !isRepeat {
		e.attrs = slices.Clone(e.attrs)
		s.places[pair] = len(s.edges)
		s.edges = append(s.edges, e)
		return
	}
	first := &s.edges[place]
	for _, a := range e.attrs {
		if !a.isDefault {
			first.attrs = overlay(first.attrs, a)
		}
	}
}
