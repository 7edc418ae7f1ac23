package replay

import (
	"cmp"
	"errors"
	"math/bits"
	"net/netip"

	"github.com/gopacket/gopacket/layers"
)

// This file opens the tunnels in which overlays carry packets, and in which switches mirror them.

var errNoTunnel = errors.New("no tunnel")

// A tunnel is a flow that carries others. The zero value is none.
type tunnel struct {
	flow        // without its source port, which varies
	id   uint32 // VXLAN's or Geneve's network
}

// datagram returns the innermost, with the addresses even if there is an error, as far as it got.
func (fr frame) datagram() (datagram, error) {
	const mostTunnels = 8
	var outermost tunnel
	packet, err := fr.ipPacket()
	for depth := 0; err == nil && depth <= mostTunnels; depth++ {
		var d datagram
		d, err = readIP(packet)
		d.tunnel = outermost
		if err != nil {
			return d, err
		}
		if packet, err = d.tunnelled(); errors.Is(err, errNoTunnel) {
			return d, nil
		}
		outermost = cmp.Or(outermost, d.asTunnel())
	}
	return datagram{}, cmp.Or(err, errMalformed)
}

func (d datagram) asTunnel() tunnel {
	const idAt = 12
	t := tunnel{flow: flow{from: netip.AddrPortFrom(d.from, 0), to: netip.AddrPortFrom(d.to, 0)}}
	if d.protocol != layers.IPProtocolUDP {
		return t
	}
	port := d.payload.uint16At(destinationPortAt)
	t.protocol = protocolUDP
	t.to = netip.AddrPortFrom(d.to, port)
	if port == vxlanPort || port == linuxVXLANPort || port == genevePort {
		t.id = d.payload.uint32At(idAt)
	}
	return t
}

// The ports of tunnels in UDP.
const (
	vxlanPort, linuxVXLANPort, genevePort = 4789, 8472, 6081
	amtPort, grePort, mplsPort            = 2268, 4754, 6635
	gtpPort, tzspPort                     = 2152, 37008
)

// tunnelled returns the IP packet within a datagram.
func (d datagram) tunnelled() (view, error) {
	const longestDatagram = 1<<16 - 1
	v := d.payload
	if d.isFragment { // so only the inner header knows the length
		v.wireBytes = longestDatagram
	}
	switch d.protocol {
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return v, nil
	case layers.IPProtocolGRE:
		return v.afterGRE()
	case layers.IPProtocolUDP:
		return d.tunnelledInUDP()
	}
	return view{}, errNoTunnel
}

// tunnelledInUDP goes by the port, and by the first byte, as any program may use that port.
func (d datagram) tunnelledInUDP() (view, error) {
	const (
		headerBytes      = 8
		vxlanFlags       = 0x08 // RFC 7348
		groupPolicyFlag  = 0x80
		geneveLengthBits = 0x3f // RFC 8926
		amtData          = 6    // RFC 7450
		amtHeaderBytes   = 2
	)
	v, err := d.udpPayload()
	if err != nil || v.needs(headerBytes) != nil {
		return view{}, errNoTunnel
	}
	switch port, first := d.payload.uint16At(destinationPortAt), v.data[0]; {
	case (port == vxlanPort || port == linuxVXLANPort) && first&^groupPolicyFlag == vxlanFlags:
		return v.after(headerBytes).afterEthernet()
	case port == genevePort && first&^geneveLengthBits == 0 && !looksLikePGM(v):
		return v.after(headerBytes+wordBytes*int(first)).carried(v.uint16At(carriedTypeAt), errNoTunnel)
	case d.payload.uint16At(sourcePortAt) == amtPort && first == amtData:
		return v.after(amtHeaderBytes), nil
	case port == grePort:
		return orNoTunnel(v.afterGRE())
	case port == mplsPort:
		return orNoTunnel(v.afterLabels())
	case port == gtpPort:
		return v.afterGTP()
	case port == tzspPort:
		return v.afterTZSP()
	}
	return view{}, errNoTunnel
}

func orNoTunnel(v view, err error) (view, error) {
	if err != nil {
		return view{}, errNoTunnel
	}
	return v, nil
}

// afterGTP takes user data of GTP's version 1, with any extension headers.
func (v view) afterGTP() (view, error) {
	const versionBits, version1, optionBits, extensionBit, userData = 0xf0, 0x30, 0x07, 0x04, 0xff
	const shortBytes, longBytes = 8, 12
	flags := v.data[0]
	if flags&versionBits != version1 || v.data[1] != userData {
		return view{}, errNoTunnel
	}
	if flags&optionBits == 0 {
		return v.after(shortBytes), nil
	}
	end := longBytes
	for flags&extensionBit != 0 && end < len(v.data) && v.data[end-1] != 0 && v.data[end] != 0 {
		end += wordBytes * int(v.data[end])
	}
	return v.after(end), nil
}

// afterTZSP takes the Ethernet frames that MikroTik's routers mirror. Each tag but the padding has a length.
func (v view) afterTZSP() (view, error) {
	const version, ethernet, padding, endTag, tagBytes = 1, 1, 0, 1, 2
	if v.data[0] != version || v.uint16At(carriedTypeAt) != ethernet {
		return view{}, errNoTunnel
	}
	for v = v.after(wordBytes); v.needs(tagBytes) == nil && v.data[0] != endTag; {
		if v.data[0] == padding {
			v = v.after(1)
		} else {
			v = v.after(tagBytes + int(v.data[1]))
		}
	}
	return v.after(1).afterEthernet()
}

// carriedTypeAt is the place of the EtherType in the headers of GRE and Geneve.
const carriedTypeAt = 2

// carried returns the IP packet of a payload with an EtherType, or else an error.
func (v view) carried(kind uint16, otherwise error) (view, error) {
	switch layers.EthernetType(kind) {
	case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
		return v, nil
	case layers.EthernetTypeTransparentEthernetBridging:
		return v.afterEthernet()
	case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
		return v.afterLabels()
	}
	return view{}, otherwise
}

// afterGRE follows RFC 2890, and knows the three types of ERSPAN.
func (v view) afterGRE() (view, error) {
	const (
		checksumBit, keyBit, sequenceBit = 0x80, 0x20, 0x10

		erspan2, erspan3           = 0x88be, 0x22eb
		erspan2Bytes, erspan3Bytes = 8, 12
		subheaderBit               = 1
		subheaderBytes             = 8
	)
	if err := v.needs(wordBytes); err != nil {
		return view{}, err
	}
	flags := v.data[0]
	kind := v.uint16At(carriedTypeAt)
	v = v.after(wordBytes * (1 + bits.OnesCount8(flags&(checksumBit|keyBit|sequenceBit))))
	switch {
	case kind == erspan2 && flags&sequenceBit == 0: // type I, which has no header
		return v.afterEthernet()
	case kind == erspan2:
		return v.after(erspan2Bytes).afterEthernet()
	case kind != erspan3:
		return v.carried(kind, errNoMessage)
	}
	if err := v.needs(erspan3Bytes); err != nil {
		return view{}, err
	}
	return v.after(erspan3Bytes + subheaderBytes*int(v.data[erspan3Bytes-1]&subheaderBit)).afterEthernet()
}

// isTakenBy lets a filter name the tunnel in place of the flow.
func (s *segment) isTakenBy(f Filter) bool {
	return f.takes(s.flow) || s.tunnel != tunnel{} && f.takes(s.tunnel.flow)
}
