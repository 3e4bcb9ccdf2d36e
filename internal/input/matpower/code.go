package matpower

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// This file runs the statements of a case, as far as they set scalars and parts of matrices.
// Whatever other code may have changed is in doubt, and is refused only if it is used.

var quoted = regexp.MustCompile(`[%#].*|"[^"]*"|\B'[^']*'`)

// A codeLine is a line without its comment, and with its strings blanked.
type codeLine struct {
	code         string
	line, offset int
	continued    bool // it ends in ...
}

func codeLines(content string, line int) func(yield func(codeLine) bool) {
	return func(yield func(codeLine) bool) {
		offset, depth := 0, 0
		for whole := range strings.Lines(content) {
			at := codeLine{code: whole, line: line, offset: offset}
			line++
			offset += len(whole)
			if strings.ContainsAny(whole, `'"`) {
				at.code = quoted.ReplaceAllStringFunc(whole, func(s string) string { return s[:1] + strings.Repeat(" ", len(s)-1) })
			}
			if i := strings.IndexAny(at.code, "%#"); i >= 0 {
				at.code = at.code[:i]
				switch strings.TrimSpace(whole) {
				case "%{":
					depth++
				case "%}":
					depth = max(depth-1, 0)
				}
			}
			at.code, _, at.continued = strings.Cut(at.code, "...")
			if depth == 0 && !yield(at) {
				return
			}
		}
	}
}

// eachStatement visits the text of each statement, which may span lines and hold comments.
func (c *Case) eachStatement(visit func(source string, line int)) {
	start, line, depth := 0, 0, 0
	for at := range codeLines(c.Text, 1) {
		if line == 0 {
			start, line = at.offset, at.line
		}
		for i := range len(at.code) {
			switch at.code[i] {
			case '(', '[', '{':
				depth++
			case ')', ']', '}':
				depth = max(depth-1, 0)
			case ';', ',':
				if depth == 0 {
					visit(c.Text[start:at.offset+i], line)
					start, line = at.offset+i+1, at.line
				}
			}
		}
		if depth == 0 && !at.continued {
			visit(c.Text[start:at.offset+len(at.code)], line)
			line = 0
		}
	}
	if depth > 0 {
		name, _, _ := strings.Cut(c.Text[start:], "=")
		c.Failf(line, "a bracket of %s is never closed; the file may be cut short", phrase.Quote(strings.TrimSpace(name)))
	}
}

// A certainty says whether the statements in a block of code are run.
type certainty int

const (
	sure certainty = iota
	perhaps
	never
)

var (
	literal    = regexp.MustCompile(`^\s*([\w.]+)\s*=\s*\[`)
	assignment = regexp.MustCompile(`^\s*([\w.]+|\[[^=]*?\])\s*([({].*?[)}])?\s*=([^=].*)`)
	caseField  = regexp.MustCompile(`^(\w+\.)(bus|gen|branch|gencost)$`)
	identifier = regexp.MustCompile(`[\w.]+`)
	harmless   = text.Set("define_constants disp fprintf warning clc format")
)

// run follows the statements of the file's first function, through any if whose condition is a known scalar.
func (c *Case) run() {
	blocks := []certainty{sure} // the function, and the blocks that are open in it
	c.eachStatement(func(source string, line int) {
		word, state, last := identifier.FindString(source), slices.Max(blocks), len(blocks)-1
		_, rest, _ := strings.Cut(source, word)
		switch {
		case word == "" || harmless[word] || c.Err != nil || word == "function" && len(c.matrices) == 0:
		case word == "function" || word == "return":
			blocks[0] = max(blocks[0], never-state)
		case word == "else" && last > 0 && strings.TrimSpace(rest) == "":
			blocks[last] = never - blocks[last]
		case word == "elseif":
			blocks[last] = perhaps
		case closesBlock[word]:
			blocks = blocks[:max(last, 1)]
		case opensBlock[word]:
			blocks = append(blocks, perhaps)
			if x, ok := c.evaluate(oneLine(rest)); word == "if" && ok && len(x) == 1 {
				blocks[last+1] = never
				if x[0] != 0 {
					blocks[last+1] = sure
				}
			} else if state != never && strings.Contains(rest, "=") && word == "for" {
				c.execute(rest, line, false)
			}
			c.Within("nested blocks", last, text.MaxNesting)
		case state != never || word == "else":
			c.execute(source, line, state == sure)
		}
	})
}

var (
	opensBlock  = text.Set("if for parfor while switch try do")
	closesBlock = text.Set("end endif endfor endwhile endswitch end_try_catch endfunction until")
)

func oneLine(source string) string {
	var joined strings.Builder
	for at := range codeLines(source, 0) {
		joined.WriteString(strings.TrimSpace(at.code) + " ")
	}
	return joined.String()
}

// execute carries out a statement, or puts in doubt what it may change.
func (c *Case) execute(source string, line int, certain bool) {
	if m := literal.FindStringSubmatch(source); m != nil && certain {
		c.noteTarget(m[1])
		if body, closed := strings.CutSuffix(strings.TrimRight(source[len(m[0]):], " \t\r\n"), "]"); closed {
			c.spend(len(c.scalars))
			delete(c.scalars, m[1])
			c.matrices[m[1]] = &matrix{line: line, body: body, scalars: maps.Clone(c.scalars), columns: map[int][]float64{}}
			return
		}
	}
	m := assignment.FindStringSubmatch(oneLine(source))
	if m == nil { // a script, or eval, can change anything
		c.doubt("", line)
		return
	}
	name, part, formula := m[1], m[2], m[3]
	c.noteTarget(name)
	x, known := c.evaluate(formula)
	known = known && certain
	switch target := c.matrices[name]; {
	case name[0] == '[' && strings.HasPrefix(strings.TrimSpace(formula), "idx_"): // the columns' names are known already
	case part == "" && known && len(x) == 1 && (target == nil || target.body == "") && !caseField.MatchString(name):
		delete(c.matrices, name)
		c.scalars[name] = x[0]
	case part != "" && target != nil && !strings.Contains(strings.ReplaceAll(formula, " ", ""), "[]"): // which deletes
		c.assign(target, part, x, known, line)
	default:
		for _, name := range identifier.FindAllString(name, -1) {
			c.doubt(name, line)
			c.matrices[name] = &matrix{doubts: map[int]int{everyColumn: line}}
		}
	}
}

// noteTarget learns the name of the case's struct.
func (c *Case) noteTarget(name string) {
	if m := caseField.FindStringSubmatch(name); m != nil {
		c.prefix = m[1]
	}
}

// doubt gives up a variable with its fields, or all of them if the name is empty.
func (c *Case) doubt(name string, line int) {
	c.spend(len(c.scalars) + len(c.matrices))
	concerned := func(other string) bool { return name == "" || strings.HasPrefix(other+".", name+".") }
	for other := range c.scalars {
		if concerned(other) && (name != "" || columnNumbers[other] == 0) {
			delete(c.scalars, other)
		}
	}
	for other, m := range c.matrices {
		if concerned(other) {
			m.doubt(everyColumn, line)
		}
	}
}

// assign sets a part of a matrix, such as (:, [PD QD]), to x.
func (c *Case) assign(m *matrix, part string, x []float64, known bool, line int) {
	p := c.parser(part)
	if cells := p.cells(m); known && p.finished() && (len(x) == 1 || len(x) == len(cells)) {
		for i, cell := range cells {
			*cell = x[i%len(x)]
		}
		return
	}
	columns := []float64{everyColumn}
	if comma := lastIndex.FindStringSubmatch(part); comma != nil {
		if x, ok := c.evaluate(comma[1]); ok {
			columns = x
		}
	}
	for _, column := range columns {
		m.doubt(int(column), line)
	}
}

var lastIndex = regexp.MustCompile(`,\s*(\w+|\[[^\[\]]*\])\s*\)$`)

// spend counts the work of the code, so that no file can keep the reader busy.
func (c *Case) spend(numbers int) bool {
	c.work += numbers
	return c.Within("values that the case's code handles", c.work, text.MaxLinks)
}
