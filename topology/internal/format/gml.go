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
	directed  bool
	attrs     []attr
	owner     owner // of the list in hand
	wasQuoted bool  // the last value

	hasQuotedLatency, hasPacketLoss bool
}

func parseGML(b *builder, text string) error {
	// Counting is far faster than parsing. Only a comment could make it wrong by millions.
	if strings.Count(text, "node [") > graph.MaxNodes && !strings.Contains(text, "#") {
		return graph.TooManyNodes()
	}
	p := gmlParser{builder: b, rest: text, owner: ofGraph}
	b.line = 1
	b.mustDeclare = true
	err := p.list(0, p.passOverPair, func(key string) (bool, error) {
		if !strings.EqualFold(key, "graph") {
			return false, nil
		}
		return true, p.graph()
	})
	// "directed" may follow the edges.
	for i := range b.Links {
		b.Links[i].OneWay = b.Links[i].OneWay || p.directed
	}
	// Shadow wants its latencies in quotes, where any other writer has a number.
	b.programHints.shadow = b.programHints.shadow || p.hasQuotedLatency && p.hasPacketLoss
	return err
}

func (p *gmlParser) passOverPair(key, value string) { p.passOver(p.attr(key, value), p.owner) }

func (p *gmlParser) graph() error {
	return p.list(1, func(key, value string) {
		if key == "directed" {
			p.directed = isTrue(value)
		}
		p.graphAttr(key, value)
	}, func(key string) (bool, error) {
		switch {
		case strings.EqualFold(key, "node"):
			return true, p.element(ofNodes)
		case strings.EqualFold(key, "edge"):
			return true, p.element(ofLinks)
		}
		return false, nil
	})
}

func (p *gmlParser) element(kind owner) error {
	const depth = 2
	var id, source, target string
	start := p.line
	p.attrs = p.attrs[:0]
	p.owner = kind
	err := p.list(depth, func(key, value string) {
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
	}, nil)
	p.owner = ofGraph
	if err != nil {
		return err
	}
	if kind == ofNodes {
		err = p.node(id, p.attrs...)
	} else {
		err = p.link(source, target, bothWays, p.attrs...)
	}
	if err != nil {
		p.line = start
	}
	return err
}

// list reads pairs up to the closing bracket. An inner list that nested does not take is not used.
func (p *gmlParser) list(depth int, pair func(key, value string), nested func(key string) (bool, error)) error {
	if depth > maxNesting {
		return tooDeep()
	}
	for {
		key, err := p.token()
		switch {
		case err != nil:
			return err
		case key == "" && depth == 0, key == "]" && depth > 0:
			return nil
		case key == "":
			return badinput.Errorf("the file ends inside a list; add the missing ]")
		case strings.IndexByte(`[]"`, key[0]) >= 0:
			return badinput.Errorf("found %s where a key belongs; check the brackets and quotes before it",
				badinput.Quote(key))
		}
		value, err := p.token()
		p.wasQuoted = strings.HasPrefix(value, `"`)
		switch {
		case err != nil:
		case value == "" || value == "]":
			err = badinput.Errorf("key %s has no value; add one", badinput.Quote(key))
		case p.wasQuoted:
			pair(key, html.UnescapeString(value[1:len(value)-1]))
		case value != "[":
			pair(key, value)
		default:
			taken := false
			if nested != nil {
				taken, err = nested(key)
			}
			if !taken {
				p.passOverPair(key, "a list")
				err = p.list(depth+1, p.passOverPair, nil)
			}
		}
		if err != nil {
			return err
		}
	}
}

// token returns a word, a bracket, a string with its quotes, or "" at the end.
func (p *gmlParser) token() (string, error) {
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
				return "", badinput.Errorf("a string is never closed; add the missing quote")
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
		return token, nil
	}
	return "", nil
}

func endsWord(c byte) bool {
	return c == ' ' || c == '\t' || c == '\n' || c == '[' || c == ']' || c == '"'
}
