package replay

import (
	"encoding/binary"
	"errors"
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

// A linkType is a number from tcpdump.org's list.
type linkType int

const (
	linkBSDLoopback     linkType = 0
	linkEthernet        linkType = 1
	linkRawOfLinux      linkType = 12
	linkRawOfOpenBSD    linkType = 14
	linkRaw             linkType = 101
	linkOpenBSDLoopback linkType = 108
	linkLinuxCooked     linkType = 113
	linkIPv4            linkType = 228
	linkIPv6            linkType = 229
	linkLinuxCooked2    linkType = 276
)

const (
	etherIPv4       = 0x0800
	etherIPv6       = 0x86dd
	etherVLAN       = 0x8100
	etherOuterVLAN  = 0x88a8
	etherLegacyQinQ = 0x9100
)

// These say why a packet is passed over. They are no faults.
var (
	errUnknownLink = errors.New("a link type that is not read")
	errNoMessage   = errors.New("no message")
)

// ipPacket takes the link's header off.
func (fr frame) ipPacket() (view, error) {
	const (
		familyBytes   = 4
		ethernetBytes = 14
		ethernetType  = 12
		cookedBytes   = 16
		cookedType    = 14
		cooked2Bytes  = 20
		cooked2Type   = 0
	)
	switch fr.link {
	case linkRaw, linkRawOfLinux, linkRawOfOpenBSD, linkIPv4, linkIPv6:
		return fr.view, nil
	case linkBSDLoopback, linkOpenBSDLoopback:
		return fr.after(familyBytes), fr.needs(familyBytes)
	case linkEthernet:
		return fr.afterTags(ethernetBytes, ethernetType)
	case linkLinuxCooked:
		return fr.afterTags(cookedBytes, cookedType)
	case linkLinuxCooked2:
		return fr.afterTags(cooked2Bytes, cooked2Type)
	}
	return view{}, errUnknownLink
}

// afterTags passes a header that has an EtherType, and any VLAN tags behind it.
func (v view) afterTags(headerBytes, typeAt int) (view, error) {
	const (
		tagBytes = 4
		tagType  = 2
	)
	for {
		if err := v.needs(headerBytes); err != nil {
			return view{}, err
		}
		kind := v.uint16At(typeAt)
		v = v.after(headerBytes)
		switch kind {
		case etherIPv4, etherIPv6:
			return v, nil
		case etherVLAN, etherOuterVLAN, etherLegacyQinQ:
			headerBytes = tagBytes
			typeAt = tagType
		default:
			return view{}, errNoMessage
		}
	}
}
