package results

import (
	"cmp"
	"slices"
	"strings"
	"sync"
)

// A keyWording is how a figure names a swept key.
type keyWording struct {
	name string
	unit string // of a bare number
	// counts says that the name follows a number, as in "100 nodes".
	counts bool
	// isPlain says that a value explains itself, as "longpath" does.
	isPlain bool
	// on and off, if they are set, stand for true, and for false or none.
	on, off string
}

var keyWordings = sync.OnceValue(func() map[string]keyWording {
	return map[string]keyWording{
		methodKey:             {name: "placement method", isPlain: true},
		"placement.servers":   {name: "servers", counts: true},
		"placement.nodes":     {name: "servers at"},
		"placement.objective": {name: "objective of the search"},

		"topology.file":          {name: "network", isPlain: true},
		"topology.generator":     {name: "kind of network", isPlain: true},
		"topology.seed":          {name: "seed of the network"},
		"topology.nodes":         {name: "nodes", counts: true},
		"topology.receivers":     {name: "receivers", counts: true},
		"topology.fanout":        {name: "children of each node"},
		"topology.delay":         {name: "link delay", unit: "ms"},
		"topology.loss":          {name: "link loss"},
		"topology.bandwidth":     {name: "link bandwidth"},
		"topology.upstream_loss": {name: "loss towards the sender"},
		"topology.queue":         {name: "queue length", unit: "packets"},
		"topology.burst_length":  {name: "mean burst of losses", unit: "packets", off: "independent losses"},

		"traffic.control":      {name: "window scheme", isPlain: true},
		"traffic.file":         {name: "traffic", isPlain: true},
		"traffic.source":       {name: "traffic", isPlain: true},
		"traffic.rate":         {name: "sending rate"},
		"traffic.packets":      {name: "packets", counts: true},
		"traffic.packet_size":  {name: "packet size", unit: "bytes"},
		"traffic.message_size": {name: "message size", unit: "bytes"},
		"traffic.duration":     {name: "sending time"},
		"traffic.drain":        {name: "time left for recovery"},
		"traffic.window":       {name: "window of acknowledgements", unit: "packets"},

		"protocol.profile":       {name: "protocol profile", isPlain: true},
		"protocol.window":        {name: "sender's window", unit: "packets"},
		"protocol.store":         {name: "server's store", unit: "packets"},
		"protocol.nak_backoff":   {name: "NAK back-off"},
		"protocol.ncf_wait":      {name: "wait for an NCF"},
		"protocol.data_wait":     {name: "wait for a repair"},
		"protocol.data_retries":  {name: "retries for a repair"},
		"protocol.repair_hold":   {name: "hold before a repair"},
		"protocol.heartbeats":    {name: "heartbeat SPMs"},
		"protocol.fec_group":     {name: "FEC group", unit: "packets"},
		"protocol.fec_proactive": {name: "parity packets for each group"},
		"protocol.fec_on_demand": {name: "parity on demand", on: "parity on demand", off: "no parity on demand"},
	}
})

// keyWordingOf spells out a key that has no words of its own.
func (s *Summary) keyWordingOf(key int) keyWording {
	name := s.plan.SweptKeys[key]
	if w, ok := keyWordings()[name]; ok {
		return w
	}
	acronyms := strings.NewReplacer("nak", "NAK", "ncf", "NCF", "spm", "SPM", "fec ", "FEC ")
	return keyWording{name: acronyms.Replace(spoken(name[strings.LastIndex(name, ".")+1:]))}
}

// keyAxis names an axis whose values have a unit, or "" if they are bare numbers.
func (w keyWording) keyAxis(unit string) string {
	switch unit {
	case "":
		unit = w.unit
	case "/s":
		unit = "per second"
	}
	if unit == "" {
		return capital(w.name)
	}
	return capital(w.name) + " (" + unit + ")"
}

// head is short where the values explain themselves.
func (w keyWording) head() string {
	if w.isPlain {
		return w.name[strings.LastIndex(w.name, " ")+1:]
	}
	return w.name
}

// phrase names one value of the key.
func (w keyWording) phrase(value string) string {
	_, unit, isNumber := asNumber(value)
	isBare := isNumber && unit == ""
	value = plainValue(value)
	switch {
	case w.isPlain:
		return value
	case w.on != "" && value == "true":
		return w.on
	case w.off != "" && (value == "false" || value == "none"):
		return w.off
	case w.counts && value == "1":
		return "1 " + strings.TrimSuffix(w.name, "s")
	case w.counts && isBare:
		return value + " " + w.name
	case isBare && w.unit != "":
		return w.name + " " + value + " " + w.unit
	case w.name == "servers at" && value == "none":
		return "no servers"
	}
	return w.name + " " + value
}

// plainValue takes a list out of its brackets.
func plainValue(value string) string {
	switch {
	case value == "[]":
		return "none"
	case strings.HasPrefix(value, "[") && strings.HasSuffix(value, "]"):
		return value[1 : len(value)-1]
	}
	return value
}

// title names the panel of one value.
func (w keyWording) title(value string) string {
	if w.isPlain {
		return capital(w.name) + ": " + value
	}
	return capital(w.phrase(value))
}

// label names a point by its values, but for some keys.
func (s *Summary) label(p *point, but ...int) string {
	return s.labelWith(p, func(string) string { return "" }, but)
}

// seriesLabel is label with the names that the config gives its figures.
func (s *Summary) seriesLabel(p *point, but ...int) string { return s.labelWith(p, s.renamed, but) }

func (s *Summary) labelWith(p *point, rename func(value string) string, but []int) string {
	var parts []string
	for key, value := range p.values {
		if !slices.Contains(but, key) {
			parts = append(parts, cmp.Or(rename(value), s.keyWordingOf(key).phrase(value)))
		}
	}
	return strings.Join(parts, ", ")
}
