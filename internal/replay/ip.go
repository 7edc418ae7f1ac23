package replay

import (
	"net/netip"

	"pgmsim/internal/base/pgmwire"

	"github.com/gopacket/gopacket/layers"
)

// A datagram is an IP packet, or the first fragment of one. That has the length of the whole in its UDP or PGM
// header, so later fragments are passed over and nothing has to be put together.
type datagram struct {
	from, to   netip.Addr
	protocol   layers.IPProtocol
	isFragment bool
	tunnel     tunnel // the outermost
	payload    view
}

const ipVersion4, ipVersion6 = 4, 6

// readIP returns the addresses with an error too, if it got as far.
func readIP(v view) (datagram, error) {
	if err := v.needs(1); err != nil {
		return datagram{}, err
	}
	switch v.data[0] >> 4 {
	case ipVersion4:
		return readIPv4(v)
	case ipVersion6:
		return readIPv6(v)
	}
	return datagram{}, errMalformed
}

func readIPv4(v view) (datagram, error) {
	const (
		leastBytes              = 20
		lengthAt                = 2
		fragmentAt              = 6
		protocolAt              = 9
		sourceAt, destinationAt = 12, 16
		moreFragmentsBit        = 0x2000
		offsetBits              = 0x1fff
		bytesPerWord            = 4
	)
	if err := v.needs(leastBytes); err != nil {
		return datagram{}, err
	}
	d := datagram{
		from:       netip.AddrFrom4([4]byte(v.data[sourceAt:])),
		to:         netip.AddrFrom4([4]byte(v.data[destinationAt:])),
		protocol:   layers.IPProtocol(v.data[protocolAt]),
		isFragment: v.uint16At(fragmentAt)&moreFragmentsBit != 0,
	}
	if !carriesMessages(d.protocol) || v.uint16At(fragmentAt)&offsetBits != 0 {
		return d, errNoMessage
	}
	headerBytes := int(v.data[0]&0x0f) * bytesPerWord
	totalBytes := int(v.uint16At(lengthAt))
	if totalBytes == 0 { // left for the network card to fill in
		totalBytes = v.wireBytes
	}
	if headerBytes < leastBytes || totalBytes < headerBytes || totalBytes > v.wireBytes {
		return d, errMalformed
	}
	d.payload = v.first(totalBytes).after(headerBytes)
	return d, nil
}

// carriesMessages is true for a tunnel's protocol too.
func carriesMessages(protocol layers.IPProtocol) bool {
	switch protocol {
	case layers.IPProtocolUDP, layers.IPProtocolTCP, pgmwire.IPProtocol,
		layers.IPProtocolGRE, layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return true
	}
	return false
}

func readIPv6(v view) (datagram, error) {
	const (
		headerBytes             = 40
		lengthAt                = 4
		nextAt                  = 6
		sourceAt, destinationAt = 8, 24
	)
	if err := v.needs(headerBytes); err != nil {
		return datagram{}, err
	}
	d := datagram{
		from:     netip.AddrFrom16([16]byte(v.data[sourceAt:])),
		to:       netip.AddrFrom16([16]byte(v.data[destinationAt:])),
		protocol: layers.IPProtocol(v.data[nextAt]),
		payload:  v.after(headerBytes),
	}
	payloadBytes := int(v.uint16At(lengthAt))
	if payloadBytes > d.payload.wireBytes {
		return d, errMalformed
	}
	if payloadBytes > 0 { // else a jumbogram, or left for the network card
		d.payload = d.payload.first(payloadBytes)
	}
	for !carriesMessages(d.protocol) {
		if err := d.passExtension(); err != nil {
			return d, err
		}
	}
	return d, nil
}

// passExtension takes one extension header of IPv6 off the payload.
func (d *datagram) passExtension() error {
	const (
		leastBytes       = 8
		fieldsBytes      = 4
		lengthAt         = 1
		fragmentAt       = 2
		moreFragmentsBit = 0x0001
		offsetBits       = 0xfff8
	)
	bytesPerStep := 0
	switch d.protocol {
	case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
		bytesPerStep = 8
	case layers.IPProtocolAH:
		bytesPerStep = 4
	case layers.IPProtocolIPv6Fragment:
	default:
		return errNoMessage
	}
	v := d.payload
	if err := v.needs(fieldsBytes); err != nil {
		return err
	}
	if d.protocol == layers.IPProtocolIPv6Fragment {
		if v.uint16At(fragmentAt)&offsetBits != 0 {
			return errNoMessage
		}
		d.isFragment = v.uint16At(fragmentAt)&moreFragmentsBit != 0
	}
	d.protocol = layers.IPProtocol(v.data[0])
	d.payload = v.after(leastBytes + int(v.data[lengthAt])*bytesPerStep)
	return nil
}
