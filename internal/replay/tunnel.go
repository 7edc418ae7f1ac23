package replay

import (
	"errors"
	"math/bits"

	"github.com/gopacket/gopacket/layers"
)

// This file opens the tunnels in which overlays carry packets, and in which switches mirror them.

var errNoTunnel = errors.New("no tunnel")

// datagram returns the innermost, with the addresses even if there is an error, as far as it got.
func (fr frame) datagram() (datagram, error) {
	const mostTunnels = 8
	packet, err := fr.ipPacket()
	for depth := 0; err == nil && depth <= mostTunnels; depth++ {
		var d datagram
		d, err = readIP(packet)
		d.isTunnelled = depth > 0
		if err != nil {
			return d, err
		}
		if packet, err = d.tunnelled(); errors.Is(err, errNoTunnel) {
			return d, nil
		}
	}
	if err == nil {
		err = errMalformed
	}
	return datagram{}, err
}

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
		vxlanPort, linuxVXLANPort, genevePort, amtPort = 4789, 8472, 6081, 2268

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
	}
	return view{}, errNoTunnel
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
