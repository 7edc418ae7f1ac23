package format

import (
	"html"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

type gmlParser struct {
	*builder
	rest      string
	depth     int // of the open lists
	directed  bool
	attrs     []attr
	owner     owner // of the list in hand
	wasQuoted bool  // the last value

	hasQuotedLatency, hasPacketLoss bool
}

func parseGML(b *builder, text string) {
	// Counting is far faster than parsing. Only a comment could make it wrong by millions.
	if strings.Count(text, "node [") > graph.MaxNodes && !strings.Contains(text, "#") {
		b.fail(graph.TooManyNodes())
	}
	p := gmlParser{builder: b, rest: text, owner: ofGraph}
	b.line = 1
	b.mustDeclare = true
	p.list(p.passOverPair, func(key string) {
		if strings.EqualFold(key, "graph") {
			p.graph()
		} else {
			p.passOverList(key)
		}
	})
	// "directed" may follow the edges.
	for i := range b.Links {
		b.Links[i].OneWay = b.Links[i].OneWay || p.directed
	}
	// Shadow wants its latencies in quotes, where any other writer has a number.
	b.programHints.shadow = b.programHints.shadow || p.hasQuotedLatency && p.hasPacketLoss
}

func (p *gmlParser) passOverPair(key, value string) { p.passOver(p.attr(key, value), p.owner) }

func (p *gmlParser) passOverList(key string) {
	p.passOverPair(key, "a list")
	p.list(p.passOverPair, p.passOverList)
}

func (p *gmlParser) graph() {
	p.list(func(key, value string) {
		if key == "directed" {
			p.directed = isTrue(value)
		}
		p.graphAttr(key, value)
	}, func(key string) {
		switch {
		case strings.EqualFold(key, "node"):
			p.element(ofNodes)
		case strings.EqualFold(key, "edge"):
			p.element(ofLinks)
		default:
			p.passOverList(key)
		}
	})
}

func (p *gmlParser) element(kind owner) {
	var id, source, target string
	start := p.line
	p.attrs = p.attrs[:0]
	p.owner = kind
	p.list(func(key, value string) {
		switch key {
		case "id":
			id = value
		case "source":
			source = value
		case "target":
			target = value
		default:
			p.hasQuotedLatency = p.hasQuotedLatency || key == "latency" && p.wasQuoted
			p.hasPacketLoss = p.hasPacketLoss || key == "packet_loss"
			p.attrs = append(p.attrs, p.attr(key, value))
		}
	}, p.passOverList)
	p.owner = ofGraph
	if p.err != nil {
		return
	}
	if kind == ofNodes {
		p.node(id, p.attrs...)
	} else {
		p.link(source, target, bothWays, p.attrs...)
	}
	if p.err != nil {
		p.errLine = start
	}
}

// list reads pairs up to the closing bracket. It leaves each inner list to be read by inner.
func (p *gmlParser) list(pair func(key, value string), inner func(key string)) {
	if p.depth > maxNesting {
		p.fail(tooDeep())
	}
	for p.err == nil {
		key := p.token()
		switch {
		case key == "" && p.depth == 0, key == "]" && p.depth > 0:
			return
		case key == "":
			p.failf("the file ends inside a list; add the missing ]")
		case strings.IndexByte(`[]"`, key[0]) >= 0:
			p.failf("found %s where a key belongs; check the brackets and quotes before it", badinput.Quote(key))
		}
		value := p.token()
		p.wasQuoted = strings.HasPrefix(value, `"`)
		switch {
		case value == "" || value == "]":
			p.failf("key %s has no value; add one", badinput.Quote(key))
		case p.wasQuoted:
			pair(key, html.UnescapeString(value[1:len(value)-1]))
		case value != "[":
			pair(key, value)
		default:
			p.depth++
			inner(key)
			p.depth--
		}
	}
}

// token returns a word, a bracket, a string with its quotes, or "" at the end.
func (p *gmlParser) token() string {
	for p.rest != "" {
		size := 1
		switch p.rest[0] {
		case '\n':
			p.line++
			fallthrough
		case ' ', '\t':
			p.rest = p.rest[1:]
			continue
		case '#':
			_, p.rest, _ = strings.Cut(p.rest, "\n")
			p.line++
			continue
		case '[', ']':
		case '"':
			length := strings.IndexByte(p.rest[1:], '"')
			if length < 0 {
				p.failf("a string is never closed; add the missing quote")
				return ""
			}
			size = length + len(`""`)
			p.line += strings.Count(p.rest[:size], "\n")
		default:
			for size < len(p.rest) && !endsWord(p.rest[size]) {
				size++
			}
		}
		token := p.rest[:size]
		p.rest = p.rest[size:]
		return token
	}
	return ""
}

func endsWord(c byte) bool {
	return c == ' ' || c == '\t' || c == '\n' || c == '[' || c == ']' || c == '"'
}
