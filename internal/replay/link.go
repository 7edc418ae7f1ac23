package replay

import (
	"encoding/binary"
	"errors"

	"github.com/gopacket/gopacket/layers"
)

// A view is a part of a packet. The capture may hold only its beginning.
type view struct {
	data      []byte
	wireBytes int
}

// The faults of a packet.
var (
	errSnapped   = errors.New("the snap length cuts its headers off")
	errMalformed = errors.New("its headers are malformed")
)

// needs says why the first so many bytes cannot be read, if they cannot.
func (v view) needs(bytes int) error {
	switch {
	case v.wireBytes < bytes:
		return errMalformed
	case len(v.data) < bytes:
		return errSnapped
	}
	return nil
}

func (v view) after(bytes int) view {
	return view{data: v.data[min(bytes, len(v.data)):], wireBytes: v.wireBytes - bytes}
}

func (v view) first(bytes int) view {
	return view{data: v.data[:min(bytes, len(v.data))], wireBytes: bytes}
}

func (v view) uint16At(at int) uint16 { return binary.BigEndian.Uint16(v.data[at:]) }
func (v view) uint32At(at int) uint32 { return binary.BigEndian.Uint32(v.data[at:]) }

// The numbers that gopacket has no name for.
const (
	linkRawOfLinux   layers.LinkType     = 12
	linkRawOfOpenBSD layers.LinkType     = 14
	etherLegacyQinQ  layers.EthernetType = 0x9100
)

// These say why a packet is passed over. They are no faults.
var (
	errUnknownLink = errors.New("a link type that is not read")
	errNoMessage   = errors.New("no message")
)

// ipPacket takes the link's header off.
func (fr frame) ipPacket() (view, error) {
	const (
		familyBytes  = 4
		cookedBytes  = 16
		cookedType   = 14
		cooked2Bytes = 20
		cooked2Type  = 0
	)
	switch fr.link {
	case layers.LinkTypeRaw, linkRawOfLinux, linkRawOfOpenBSD, layers.LinkTypeIPv4, layers.LinkTypeIPv6:
		return fr.view, nil
	case layers.LinkTypeNull, layers.LinkTypeLoop:
		return fr.after(familyBytes), fr.needs(familyBytes)
	case layers.LinkTypeEthernet:
		return fr.afterEthernet()
	case layers.LinkTypeLinuxSLL:
		return fr.afterTags(cookedBytes, cookedType)
	case layers.LinkTypeLinuxSLL2:
		return fr.afterTags(cooked2Bytes, cooked2Type)
	}
	return view{}, errUnknownLink
}

func (v view) afterEthernet() (view, error) {
	const headerBytes, typeAt = 14, 12
	return v.afterTags(headerBytes, typeAt)
}

// afterLabels passes a stack of MPLS labels. Nothing says what lies behind, so it takes only what looks like IP.
func (v view) afterLabels() (view, error) {
	const bottomAt, bottomBit = 2, 1
	for isBottom := false; !isBottom; v = v.after(wordBytes) {
		if err := v.needs(wordBytes + 1); err != nil {
			return view{}, err
		}
		isBottom = v.data[bottomAt]&bottomBit != 0
	}
	if version := v.data[0] >> 4; version != ipVersion4 && version != ipVersion6 {
		return view{}, errNoMessage
	}
	return v, nil
}

// afterTags passes a header that has an EtherType, and any VLAN tags or MPLS labels behind it.
func (v view) afterTags(headerBytes, typeAt int) (view, error) {
	const (
		tagBytes = 4
		tagType  = 2
	)
	for {
		if err := v.needs(headerBytes); err != nil {
			return view{}, err
		}
		kind := layers.EthernetType(v.uint16At(typeAt))
		v = v.after(headerBytes)
		switch kind {
		case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
			return v, nil
		case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
			return v.afterLabels()
		case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, etherLegacyQinQ:
			headerBytes = tagBytes
			typeAt = tagType
		default:
			return view{}, errNoMessage
		}
	}
}
