package format

import (
	"strings"

	"pgmsim/internal/base/badinput"
)

const (
	digits    = "0123456789"
	groupSize = 3
)

// decimalMarks reads numbers with either decimal mark. A number such as 1,234
// could be a thousand times what it seems, so the rest of the file must vouch for it.
type decimalMarks struct {
	semicolons   bool // the usual separator where the comma is decimal
	comma, point markUse
}

type markUse struct {
	certain  bool
	doubtful string
	line     int
}

// plain returns a cell with a decimal point and no grouping.
func (d *decimalMarks) plain(cell string, line int) string {
	cell = withoutSpacesInDigits(cell)
	at := strings.LastIndexAny(cell, ".,")
	if at < 0 {
		return cell
	}
	whole := cell[:at]
	mark := cell[at : at+1]
	rest := cell[at+1:]
	use := &d.point
	if mark == "," {
		use = &d.comma
	}
	earlierMark := firstMark(whole)
	endsInGroup := len(rest)-len(strings.TrimLeft(rest, digits)) == groupSize
	switch {
	case earlierMark != "" && !isGrouped(whole, earlierMark):
		return cell
	case earlierMark == mark && !endsInGroup:
		return cell
	case earlierMark == mark:
		return strings.ReplaceAll(cell, mark, "")
	case earlierMark != "":
		use.certain = true
		return strings.ReplaceAll(whole, earlierMark, "") + "." + rest
	case !endsInGroup || !isGrouped(whole, mark):
		use.certain = true
	case use.line == 0:
		use.doubtful = strings.Clone(cell)
		use.line = line
	}
	if mark == "." {
		return cell
	}
	return whole + "." + rest
}

func firstMark(number string) string {
	at := strings.IndexAny(number, ".,")
	if at < 0 {
		return ""
	}
	return number[at : at+1]
}

// isGrouped reports whether a number is one to three digits, then groups of three.
func isGrouped(number, mark string) bool {
	first := true
	for group := range strings.SplitSeq(number, mark) {
		if first && (group == "" || len(group) > groupSize || group[0] == '0') {
			return false
		}
		if !first && len(group) != groupSize {
			return false
		}
		first = false
	}
	return true
}

func withoutSpacesInDigits(cell string) string {
	for _, space := range []string{" ", "\u00a0", "\u202f", "'", "’"} {
		if !strings.Contains(cell, space) {
			continue
		}
		end := len(cell) - len(strings.TrimLeft(cell, digits+space))
		number := strings.TrimSuffix(cell[:end], space)
		if isGrouped(number, space) {
			cell = strings.ReplaceAll(number, space, "") + cell[len(number):]
		}
	}
	return cell
}

func (d *decimalMarks) check(b *builder) {
	var doubt markUse
	commaIsDecimal := d.comma.certain || d.semicolons
	pointIsUsed := d.point.certain || d.point.line > 0
	switch {
	case d.point.line > 0 && d.comma.certain:
		doubt = d.point
	case d.comma.line > 0 && (pointIsUsed || !commaIsDecimal):
		doubt = d.comma
	default:
		return
	}
	b.line = doubt.line
	b.failf("%s is ambiguous: its mark may be decimal or group thousands; "+
		"use one decimal mark in the file, and no grouping", badinput.Quote(doubt.doubtful))
}
