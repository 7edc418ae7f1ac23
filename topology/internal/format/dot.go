package format

import (
	"pgmsim/internal/base/lists"
	"pgmsim/topology/internal/graph"
)

// dotParser streams. gonum's parser builds a syntax tree of gigabytes for a
// million links, and has no limit on nesting.
type dotParser struct {
	dotLexer
	members   []string // the nodes named in the open subgraphs, outermost first
	own       []attr
	edgeCount int
	strict    *strictEdges // nil unless the graph is strict
}

// A dotScope holds the defaults of a graph or subgraph.
type dotScope struct {
	nodeDefaults, edgeDefaults []attr
	depth                      int
}

func parseDOT(b *builder, text string) {
	b.line = 1
	p := dotParser{dotLexer: dotLexer{builder: b, rest: text}}
	p.advance()
	if p.token.isKeyword("strict") {
		p.strict = &strictEdges{places: map[dotPair]int{}}
		p.advance()
	}
	if !p.token.isKeyword("graph") && !p.token.isKeyword("digraph") {
		p.failf("not valid DOT; start with graph or digraph")
	}
	p.block(dotScope{depth: 1})
	if p.token.isID {
		b.note("only the first graph is read, up to line %d", b.line)
	}
	if p.strict != nil {
		for _, e := range p.strict.edges {
			e.addTo(b)
		}
	}
}

// block reads a graph or subgraph, from its keyword if it has one.
func (p *dotParser) block(scope dotScope) {
	if scope.depth > maxNesting {
		p.fail(tooDeep())
	}
	for range 2 { // the keyword and the name
		if p.token.isID {
			p.advance()
		}
	}
	p.expect('{')
	for p.err == nil && !p.accept('}') {
		if !p.accept(';') && !p.accept(',') {
			p.statement(&scope)
		}
		if scope.depth == 1 {
			p.members = p.members[:0]
		}
	}
}

func (p *dotParser) statement(scope *dotScope) {
	first := p.token
	switch {
	case first.isKeyword("node"):
		p.advance()
		scope.nodeDefaults = p.defaults(scope.nodeDefaults)
	case first.isKeyword("edge"):
		p.advance()
		scope.edgeDefaults = p.defaults(scope.edgeDefaults)
	case first.isKeyword("graph"):
		p.advance()
		p.eachAttr(p.graphAttr)
	case first.mark == '{' || first.isKeyword("subgraph"):
		p.edges(scope, p.vertex(scope))
	default:
		id := p.id()
		if p.accept('=') {
			p.graphAttr(id, p.id())
			return
		}
		end := p.nodeList(scope, id)
		if p.atEdge() {
			p.edges(scope, end)
			return
		}
		attrs := p.attrs(nil)
		for _, id := range p.members[end.first:end.last] {
			p.node(id, attrs...)
		}
	}
}

func (p *dotParser) atEdge() bool { return p.token.mark == '-' || p.token.mark == '>' }

// A dotEnd is one end of an edge, a list of nodes or a subgraph, as a range of the members.
type dotEnd struct {
	first, last int
	isSubgraph  bool
	way         direction // of the edge that leads to it
}

func (e dotEnd) size() int { return e.last - e.first }

func (p *dotParser) vertex(scope *dotScope) dotEnd {
	if p.token.mark != '{' && !p.token.isKeyword("subgraph") {
		return p.nodeList(scope, p.id())
	}
	first := len(p.members)
	inner := *scope
	inner.depth++
	p.block(inner)
	return dotEnd{first: first, last: len(p.members), isSubgraph: true}
}

// nodeList reads "a, b, c" from its first id on.
func (p *dotParser) nodeList(scope *dotScope, id string) dotEnd {
	first := len(p.members)
	p.member(scope, id)
	for p.accept(',') && p.token.isID && !p.token.startsStatement() {
		p.member(scope, p.id())
	}
	return dotEnd{first: first, last: len(p.members)}
}

func (p *dotParser) member(scope *dotScope, id string) {
	for p.accept(':') { // a port
		p.id()
	}
	known := len(p.Nodes)
	if int(p.place(id)) == known {
		p.node(id, scope.nodeDefaults...)
	}
	p.members = append(p.members, id)
}

// nodesOf names each node of a subgraph once.
func (p *dotParser) nodesOf(end dotEnd) []string {
	ids := p.members[end.first:end.last]
	if !end.isSubgraph {
		return ids
	}
	return lists.Distinct(ids)
}

func (p *dotParser) edges(scope *dotScope, first dotEnd) {
	chain := []dotEnd{first}
	line := p.line
	for p.atEdge() {
		way := directedIf(p.advance().mark == '>')
		tails := chain[len(chain)-1]
		heads := p.vertex(scope)
		heads.way = way
		chain = append(chain, heads)
		p.edgeCount += tails.size() * heads.size()
		if p.edgeCount > graph.MaxLinks {
			p.fail(graph.TooManyLinks())
		}
	}
	attrs := p.attrs(scope.edgeDefaults)
	for i := 1; i < len(chain) && p.err == nil; i++ {
		heads := p.nodesOf(chain[i])
		for _, tail := range p.nodesOf(chain[i-1]) {
			for _, head := range heads {
				p.edge(dotEdge{dotPair: dotPair{tail: tail, head: head}, way: chain[i].way, attrs: attrs, line: line})
			}
		}
	}
}

func (p *dotParser) edge(e dotEdge) {
	if p.strict != nil {
		p.strict.merge(e)
	} else {
		e.addTo(p.builder)
	}
}

// eachAttr reads any lists of attributes.
func (p *dotParser) eachAttr(visit func(name, value string)) {
	for p.accept('[') {
		for p.err == nil && !p.accept(']') {
			if p.accept(',') || p.accept(';') {
				continue
			}
			name := p.id()
			value := "true"
			if p.accept('=') {
				value = p.id()
			}
			visit(name, value)
		}
	}
}

// attrs lays any lists over the defaults. The result holds until the next call.
func (p *dotParser) attrs(defaults []attr) []attr {
	p.own = append(p.own[:0], defaults...)
	p.eachAttr(func(name, value string) {
		a := p.attr(name, value)
		if name == "dir" && isWordOf(value, "both", "none") {
			a = attr{field: field{name: name, meaning: oneWay}, value: "false"}
		}
		p.own = overlay(p.own, a)
	})
	return p.own
}

func (p *dotParser) defaults(outer []attr) []attr {
	var defaults []attr
	for _, a := range p.attrs(outer) {
		defaults = withDefault(defaults, a)
	}
	return defaults
}
