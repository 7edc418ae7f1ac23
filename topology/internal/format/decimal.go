package format

import (
	"strings"

	"pgmsim/internal/base/badinput"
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
	mark, use := cell[at:at+1], &d.point
	if mark == "," {
		use = &d.comma
	}
	whole, rest := cell[:at], cell[at+1:]
	threeDigits := len(rest)-len(strings.TrimLeft(rest, "0123456789")) == 3
	switch other := strings.IndexAny(whole, ".,"); {
	case other >= 0 && !isGrouped(whole, whole[other:other+1]):
		return cell
	case other >= 0 && whole[other] == mark[0]:
		if !threeDigits {
			return cell
		}
		return strings.ReplaceAll(cell, mark, "")
	case other >= 0:
		whole, use.certain = strings.ReplaceAll(whole, whole[other:other+1], ""), true
	case !threeDigits || !isGrouped(whole, mark):
		use.certain = true
	case use.line == 0:
		use.doubtful, use.line = strings.Clone(cell), line
	}
	if mark == "." && len(whole) == at {
		return cell
	}
	return whole + "." + rest
}

// isGrouped reports whether digits are one to three, then groups of three.
func isGrouped(digits, mark string) bool {
	first := true
	for group := range strings.SplitSeq(digits, mark) {
		if first && (group == "" || len(group) > 3 || group[0] == '0') || !first && len(group) != 3 {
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
		end := len(cell) - len(strings.TrimLeft(cell, "0123456789"+space))
		if digits := strings.TrimSuffix(cell[:end], space); isGrouped(digits, space) {
			cell = strings.ReplaceAll(digits, space, "") + cell[len(digits):]
		}
	}
	return cell
}

func (d *decimalMarks) check(b *builder) error {
	doubt := d.comma
	switch {
	case d.point.line > 0 && d.comma.certain:
		doubt = d.point
	case d.comma.line > 0 && (d.point.certain || d.point.line > 0 || !d.comma.certain && !d.semicolons):
	default:
		return nil
	}
	b.line = doubt.line
	return badinput.Errorf("%s is ambiguous: its mark may be decimal or group thousands; use one decimal mark in the file, and no grouping", badinput.Quote(doubt.doubtful))
}
