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

func (p *ns2Parser) readLink(method string, words []tclWord, args []tclValue) (tclValue, error) {
	const (
		fromArg = iota
		toArg
		bandwidthArg
		delayArg
		usedArgs
	)
	if len(args) < usedArgs {
		return tclValue{}, badinput.Errorf("not a link; write: $ns %s $a $b 10Mb 5ms DropTail", method)
	}
	for i, arg := range args[:usedArgs] {
		if i <= toArg && arg.node == "" {
			return tclValue{}, badinput.Errorf("%s is not known to be a node, and pgmsim never runs a script; "+
				"make it on a line of its own, as in: set a [$ns node]", badinput.Quote(words[i].text))
		}
		if i > toArg && !arg.isText {
			return tclValue{}, badinput.Errorf("%s is known only by running the script, which pgmsim never does; "+
				"write the value out, or set the variable to one", badinput.Quote(words[i].text))
		}
	}
	l := ns2Link{
		ns2Way:   ns2Way{from: args[fromArg].node, to: args[toArg].node},
		isDuplex: method != "simplex-link",
		line:     p.line,
	}
	var err error
	l.bandwidth, err = ns2Bandwidth(args[bandwidthArg].text)
	if err != nil {
		return tclValue{}, err
	}
	l.delay, err = ns2Delay(args[delayArg].text)
	if err != nil {
		return tclValue{}, err
	}
	if len(p.links) == graph.MaxLinks {
		return tclValue{}, graph.TooManyLinks()
	}
	p.links = append(p.links, l)
	return tclValue{}, nil
}

// ns2Bandwidth respells a rate. To ns-2, k, m and g are multiples in either case, and only a capital B is bytes.
func ns2Bandwidth(text string) (string, error) {
	value, unit, ok := units.Split(text)
	if ok && unit == "" {
		return text, nil
	}
	rest := strings.TrimLeft(unit, "kKmMgG")
	multiple := unit[:len(unit)-len(rest)]
	if !ok || len(multiple) > 1 || rest != "" && !strings.ContainsAny(rest[:1], "bB") {
		return "", badinput.Errorf("%s is not a rate; write one such as 1.5Mb", badinput.Quote(text))
	}
	if strings.HasPrefix(rest, "B") {
		return units.Format(value) + multiple + "B/s", nil
	}
	return units.Format(value) + multiple + "bps", nil
}

// ns2Delay respells a time. ns-2 goes by the first letter of its unit, so 3m is 3 ms.
func ns2Delay(text string) (string, error) {
	value, unit, ok := units.Split(text)
	switch {
	case ok && unit == "":
		return text, nil
	case ok && unit[0] == 's':
		return units.Format(value) + "s", nil
	case ok && strings.ContainsAny(unit[:1], "mun"):
		return units.Format(value) + unit[:1] + "s", nil
	}
	return "", badinput.Errorf("%s is not a time; write one such as 10ms", badinput.Quote(text))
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

func (p *ns2Parser) addLinks() error {
	if len(p.links) == 0 {
		p.line = 0
		return badinput.Errorf("the script has no duplex-link or simplex-link line, and pgmsim never runs a script; " +
			"give the file that holds those lines, or " + tableAdvice)
	}
	for _, l := range p.links {
		p.line = l.line
		if err := p.addLink(l); err != nil {
			return err
		}
	}
	return nil
}

// addLink makes two one-way links of one that has an error model, as that works in one direction.
func (p *ns2Parser) addLink(l ns2Link) error {
	values := []attr{attrAs(bandwidth, l.bandwidth), attrAs(delay, l.delay)}
	ways := []ns2Way{l.ns2Way}
	if l.isDuplex {
		ways = append(ways, ns2Way{from: l.to, to: l.from})
	}
	if !graph.Known(p.lossOn(ways[0])) && !graph.Known(p.lossOn(ways[len(ways)-1])) {
		return p.link(l.from, l.to, directedIf(!l.isDuplex), values...)
	}
	for _, way := range ways {
		chance := p.lossOn(way)
		if !graph.Known(chance) {
			chance = 0
		}
		fraction := attr{field: field{meaning: loss, factor: 1}, value: units.Format(chance)}
		if err := p.link(way.from, way.to, forwardOnly, append(values, fraction)...); err != nil {
			return err
		}
	}
	return nil
}
