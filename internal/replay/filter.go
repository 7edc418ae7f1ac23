package replay

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

const (
	protocolUDP = "udp"
	protocolTCP = "tcp"
	protocolPGM = "pgm"
)

// A flow is one direction between two ports. Its parts that are zero are not known, or in a Filter not asked for.
type flow struct {
	protocol string
	from, to netip.AddrPort
}

// String is how a config names the flow.
func (f flow) String() string {
	if f.from == (netip.AddrPort{}) {
		return strings.TrimSpace(f.protocol + " " + spellEnd(f.to))
	}
	return strings.TrimSpace(fmt.Sprintf("%s %s > %s", f.protocol, spellEnd(f.from), spellEnd(f.to)))
}

func spellEnd(end netip.AddrPort) string {
	switch {
	case end.Addr().IsValid() && end.Port() > 0:
		return end.String()
	case end.Addr().IsValid():
		return end.Addr().String()
	case end.Port() > 0:
		return strconv.Itoa(int(end.Port()))
	}
	return ""
}

// A Filter picks flows. The zero Filter takes any.
type Filter struct{ wanted flow }

// String is the one spelling of the filter.
func (f Filter) String() string { return f.wanted.String() }

// ParseFilter reads "udp 10.0.0.1:5000 > 239.1.1.1:7500", of which any part may be left out.
// An end that stands alone is the destination.
func ParseFilter(text string) (Filter, error) {
	var wanted flow
	rest := strings.ToLower(strings.TrimSpace(text))
	for _, protocol := range []string{protocolUDP, protocolTCP, protocolPGM} {
		if after, ok := strings.CutPrefix(rest, protocol); ok {
			wanted.protocol = protocol
			rest = strings.TrimPrefix(after, "://")
			break
		}
	}
	from, to, hasBoth := strings.Cut(strings.Replace(rest, "->", ">", 1), ">")
	if !hasBoth {
		from, to = "", from
	}
	var fromOK, toOK bool
	wanted.from, fromOK = parseEnd(from)
	wanted.to, toOK = parseEnd(to)
	if !fromOK || !toOK || wanted == (flow{}) {
		return Filter{}, badinput.Errorf("%s is not a flow; write one such as udp 10.0.0.1:5000 > 239.1.1.1:7500, "+
			"or only its destination, or only that port", badinput.Quote(text))
	}
	return Filter{wanted: wanted}, nil
}

func parseEnd(text string) (netip.AddrPort, bool) {
	text = strings.TrimSpace(text)
	if text == "" {
		return netip.AddrPort{}, true
	}
	port, err := strconv.ParseUint(strings.TrimPrefix(text, ":"), 10, 16)
	if err == nil {
		return netip.AddrPortFrom(netip.Addr{}, uint16(port)), true
	}
	address, err := netip.ParseAddr(strings.Trim(text, "[]"))
	if err == nil {
		return netip.AddrPortFrom(address.WithZone(""), 0), true
	}
	end, err := netip.ParseAddrPort(text)
	return netip.AddrPortFrom(end.Addr().WithZone(""), end.Port()), err == nil
}

// takes reports whether a flow has all that is asked for.
func (f Filter) takes(got flow) bool {
	return fits(f.wanted.protocol, got.protocol) && endFits(f.wanted.from, got.from) && endFits(f.wanted.to, got.to)
}

func fits[T comparable](wanted, got T) bool {
	var anything T
	return wanted == anything || wanted == got
}

func endFits(wanted, got netip.AddrPort) bool {
	return fits(wanted.Addr(), got.Addr()) && fits(wanted.Port(), got.Port())
}

// mayTake reports whether a damaged packet, of which only a part of the flow is known, could be one that is asked for.
func (f Filter) mayTake(known flow) bool {
	agree := func(wanted, got netip.AddrPort) bool {
		addressAgrees := !got.Addr().IsValid() || fits(wanted.Addr(), got.Addr())
		return addressAgrees && (got.Port() == 0 || fits(wanted.Port(), got.Port()))
	}
	if known.protocol == protocolUDP && f.wanted.protocol == protocolPGM { // which may be inside, with its own port
		known.protocol = protocolPGM
		known.from = netip.AddrPortFrom(known.from.Addr(), 0)
	}
	protocolAgrees := known.protocol == "" || fits(f.wanted.protocol, known.protocol)
	return protocolAgrees && agree(f.wanted.from, known.from) && agree(f.wanted.to, known.to)
}
