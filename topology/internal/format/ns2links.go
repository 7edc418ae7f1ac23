package format

import (
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// An ns2Way is one direction between two nodes.
type ns2Way struct{ from, to string }

// An ns2Link waits for the end of the script, where its losses are known.
type ns2Link struct {
	ns2Way
	bandwidth, delay string
	isDuplex         bool
	line             int
}

func (p *ns2Parser) readLink(method string, words []tclWord, args []tclValue) {
	const (
		fromArg = iota
		toArg
		bandwidthArg
		delayArg
		usedArgs
	)
	if len(args) < usedArgs {
		p.failf("not a link; write: $ns %s $a $b 10Mb 5ms DropTail", method)
		return
	}
	for i, arg := range args[:usedArgs] {
		if i <= toArg && arg.node == "" {
			p.failf("%s is not known to be a node, and pgmsim never runs a script; "+
				"make it on a line of its own, as in: set a [$ns node]", badinput.Quote(words[i].text))
		}
		if i > toArg && !arg.isText {
			p.failf("%s is known only by running the script, which pgmsim never does; "+
				"write the value out, or set the variable to one", badinput.Quote(words[i].text))
		}
	}
	if len(args) > usedArgs && args[usedArgs].text != "DropTail" {
		p.setAside("queue "+words[usedArgs].text, ofScript)
	}
	p.links = append(p.links, ns2Link{
		ns2Way:    ns2Way{from: args[fromArg].node, to: args[toArg].node},
		bandwidth: p.respellRate(args[bandwidthArg].text),
		delay:     p.respellTime(args[delayArg].text),
		isDuplex:  method != "simplex-link",
		line:      p.line,
	})
	if len(p.links) > graph.MaxLinks {
		p.fail(graph.TooManyLinks())
	}
}

// respellRate follows ns-2, where k, m and g are multiples in either case, and only a capital B is bytes.
func (p *ns2Parser) respellRate(text string) string {
	value, unit, ok := units.Split(text)
	if ok && unit == "" {
		return text
	}
	rest := strings.TrimLeft(unit, "kKmMgG")
	multiple := unit[:len(unit)-len(rest)]
	if !ok || len(multiple) > 1 || rest != "" && !strings.ContainsAny(rest[:1], "bB") {
		p.failf("%s is not a rate; write one such as 1.5Mb", badinput.Quote(text))
	}
	if strings.HasPrefix(rest, "B") {
		return units.Format(value) + multiple + "B/s"
	}
	return units.Format(value) + multiple + "bps"
}

// respellTime follows ns-2, which goes by the first letter of a unit, so 3m is 3 ms.
func (p *ns2Parser) respellTime(text string) string {
	value, unit, ok := units.Split(text)
	switch {
	case ok && unit == "":
		return text
	case ok && unit[0] == 's':
		return units.Format(value) + "s"
	case ok && strings.ContainsAny(unit[:1], "mun"):
		return units.Format(value) + unit[:1] + "s"
	}
	p.failf("%s is not a time; write one such as 10ms", badinput.Quote(text))
	return ""
}

// An errorModel is what loses packets in ns-2.
type errorModel struct {
	class    string
	rate     tclValue
	isUnread bool // something about it is not a chance for each packet
}

func (m *errorModel) configure(method string, args []tclValue) {
	switch {
	case method == "set" && len(args) == 2 && args[0].text == "rate_":
		m.rate = args[1]
	case method == "set" && len(args) == 2 && (args[0].text == "enable_" || args[0].text == "markecn_"):
		m.isUnread = isTrue(args[1].text) == (args[0].text == "markecn_")
	case method == "unit" && len(args) == 1:
		m.isUnread = m.isUnread || !isWordOf(args[0].text, "pkt", "packet", "eu_pkt")
	}
}

func attachesLoss(method string) bool {
	return isWordOf(method, "lossmodel", "link-lossmodel", "errormodule", "install-error", "insert-linkloss")
}

func (p *ns2Parser) attachLoss(method string, object tclValue, args []tclValue) {
	way := object.way
	if len(args) == 3 {
		way = ns2Way{from: args[1].node, to: args[2].node}
	}
	if len(args) == 0 || args[0].model == nil || way.from == "" || way.to == "" {
		p.setAside(method, ofScript)
		return
	}
	p.losses[way] = append(p.losses[way], args[0].model)
}

// lossOn returns the chance that one direction loses a packet, or Unknown.
func (p *ns2Parser) lossOn(way ns2Way) float64 {
	total := graph.Unknown
	for _, m := range p.losses[way] {
		rate := numberOrUnknown(m.rate.text)
		switch {
		case m.class != "ErrorModel" || m.isUnread || !(rate >= 0 && rate <= 1):
			p.setAside(m.class, ofScript)
		case graph.Known(total):
			total = graph.InSeries(total, rate)
		default:
			total = rate
		}
	}
	return total
}

func (p *ns2Parser) addLinks() {
	if len(p.links) == 0 {
		p.line = 0
		p.failf("the script has no duplex-link or simplex-link line, and pgmsim never runs a script; " +
			"give the file that holds those lines, or " + tableAdvice)
	}
	for _, l := range p.links {
		p.line = l.line
		p.addLink(l)
	}
}

// addLink makes two one-way links of one that has an error model, as that works in one direction.
func (p *ns2Parser) addLink(l ns2Link) {
	values := []attr{attrAs(bandwidth, l.bandwidth), attrAs(delay, l.delay)}
	ways := []ns2Way{l.ns2Way}
	if l.isDuplex {
		ways = append(ways, ns2Way{from: l.to, to: l.from})
	}
	if !graph.Known(p.lossOn(ways[0])) && !graph.Known(p.lossOn(ways[len(ways)-1])) {
		p.link(l.from, l.to, directedIf(!l.isDuplex), values...)
		return
	}
	for _, way := range ways {
		chance := p.lossOn(way)
		if !graph.Known(chance) {
			chance = 0
		}
		fraction := attr{field: field{meaning: loss, factor: 1}, value: units.Format(chance)}
		p.link(way.from, way.to, forwardOnly, append(values, fraction)...)
	}
}
