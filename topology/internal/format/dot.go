package format

import (
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

// dotParser streams. gonum's parser builds a syntax tree of gigabytes for a
// million links, and has no limit on nesting.
type dotParser struct {
	dotLexer
	members []string // the nodes named in the open subgraphs, outermost first
	own     []attr
}

// A dotScope holds the defaults of a graph or subgraph.
type dotScope struct {
	nodeDefaults, edgeDefaults []attr
	depth                      int
}

func parseDOT(b *builder, text string) error {
	b.line = 1
	b.secondsIfSmall = true
	p := dotParser{dotLexer: dotLexer{builder: b, rest: text}}
	p.advance()
	if p.token.isKeyword("strict") {
		p.advance()
	}
	if !p.token.isKeyword("graph") && !p.token.isKeyword("digraph") {
		p.fail(badinput.Errorf("not valid DOT; start with graph or digraph"))
	}
	p.block(dotScope{depth: 1})
	return p.err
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
		scope.nodeDefaults = slices.Clone(p.attrs(scope.nodeDefaults, false))
	case first.isKeyword("edge"):
		p.advance()
		scope.edgeDefaults = slices.Clone(p.attrs(scope.edgeDefaults, false))
	case first.isKeyword("graph"):
		p.advance()
		p.attrs(nil, true)
	case first.mark == '{' || first.isKeyword("subgraph"):
		p.edges(scope, p.vertex(scope))
	default:
		id := p.id()
		if p.accept('=') {
			p.graphAttr(id, p.id())
			return
		}
		end := p.named(scope, id)
		if p.atEdge() {
			p.edges(scope, end)
			return
		}
		attrs := p.attrs(nil, false)
		if p.err == nil {
			p.fail(p.node(id, attrs...))
		}
	}
}

func (p *dotParser) atEdge() bool { return p.token.mark == '-' || p.token.mark == '>' }

// A dotEnd is one end of an edge, a node or a subgraph, as a range of the members.
type dotEnd struct {
	first, last int
	directed    bool // the edge that leads to it
}

func (p *dotParser) vertex(scope *dotScope) dotEnd {
	if p.token.mark != '{' && !p.token.isKeyword("subgraph") {
		return p.named(scope, p.id())
	}
	first := len(p.members)
	inner := *scope
	inner.depth++
	p.block(inner)
	return dotEnd{first: first, last: len(p.members)}
}

func (p *dotParser) named(scope *dotScope, id string) dotEnd {
	for p.accept(':') { // a port
		p.id()
	}
	known := len(p.Nodes)
	if _, err := p.Add(id); err != nil {
		p.fail(err)
	} else if len(p.Nodes) > known {
		p.fail(p.node(id, scope.nodeDefaults...))
	}
	p.members = append(p.members, id)
	return dotEnd{first: len(p.members) - 1, last: len(p.members)}
}

func (p *dotParser) edges(scope *dotScope, first dotEnd) {
	chain := []dotEnd{first}
	links := len(p.Links)
	line := p.line
	for p.atEdge() {
		directed := p.advance().mark == '>'
		tails := chain[len(chain)-1]
		heads := p.vertex(scope)
		heads.directed = directed
		chain = append(chain, heads)
		links += (tails.last - tails.first) * (heads.last - heads.first)
		if links > graph.MaxLinks {
			p.fail(graph.TooManyLinks())
		}
	}
	attrs := p.attrs(scope.edgeDefaults, false)
	for i := 1; i < len(chain) && p.err == nil; i++ {
		for _, tail := range p.members[chain[i-1].first:chain[i-1].last] {
			for _, head := range p.members[chain[i].first:chain[i].last] {
				p.fail(p.link(tail, head, chain[i].directed, attrs...))
				if p.err != nil {
					p.line = line
					return
				}
			}
		}
	}
}

// attrs reads any lists, and lays them over defaults, one attribute to a role.
// The result holds until the next call.
func (p *dotParser) attrs(defaults []attr, ofGraph bool) []attr {
	p.own = append(p.own[:0], defaults...)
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
			a := p.attr(name, value)
			if name == "dir" && (strings.EqualFold(value, "both") || strings.EqualFold(value, "none")) {
				a = attrAs(oneWay, "false")
			}
			if ofGraph {
				p.graphAttr(name, value)
			} else if a.role != ignored {
				p.own = append(slices.DeleteFunc(p.own, func(old attr) bool { return old.role == a.role }), a)
			}
		}
	}
	return p.own
}
