//! Lists of numbers as text, on all cores, in a buffer that the caller keeps from one batch to the next.

use std::ops::Range;

use super::digits::{SLACK, Text, Weights};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::model::batch::{Batch, Layout};

/// About the members, or cells, that one thread formats at a time.
const TASK_SIZE: usize = 1 << 16;
const VERTEX_DIGITS: usize = 10;
const EDGE_DIGITS: usize = 16;

/// How a file spells vertices.
pub enum Spelling {
    /// As numbers that count from this one, which is 0 or 1.
    From(u8),
    /// Each as given here, already quoted for the format.
    Tokens(Vec<String>),
}

/// What is written for a list.
pub enum Style<'a> {
    /// A line of its members.
    Line {
        /// What stands between two of them.
        delimiter: u8,
        /// Shorter lists are padded with zeros to this length.
        least: usize,
    },
    /// A line of its weight, and then of its members, with spaces between.
    Weighted(Weights<'a>),
    /// A line of the members in this role, a tab, and the others, with commas between members.
    Sides(u8),
    /// A line of its members, with a minus before those in this role, and a 0.
    Clause(u8),
    /// A line of its members, and then of its value or else 1.
    Entry {
        /// What is taken away from the number in each column.
        starts: &'a [u32],
        /// The value of each list.
        values: Option<Weights<'a>>,
    },
    /// A record for each member, with the number of the list.
    Pairs {
        /// What stands before and between the two.
        around: [&'a [u8]; 2],
        /// What stands after them, for each role.
        after: &'a [String],
        /// The name of each list, in place of its number.
        names: Option<&'a [String]>,
        /// Whether the list's number comes before the member.
        list_first: bool,
        /// The number of the first list.
        first: u64,
    },
    /// A row of a matrix: 1 in the columns that the list holds, and 0 elsewhere. Tokens name the rows.
    Marks {
        /// What stands between two cells.
        delimiter: u8,
        /// The number of columns.
        width: usize,
        /// The number of the first row.
        first: usize,
    },
}

/// Lists to format, cut into tasks that each have their own stretch of a buffer.
pub struct Plan<'a> {
    lists: Batch<'a>,
    spelling: &'a Spelling,
    style: Style<'a>,
    /// The lists of each task, and the most bytes that they take.
    tasks: Vec<(Range<usize>, usize)>,
}

impl<'a> Plan<'a> {
    /// Fails if a vertex has no token, or no column.
    pub fn new(lists: Batch<'a>, spelling: &'a Spelling, style: Style<'a>) -> Result<Self> {
        let (each_list, each_member) = match style {
            Style::Line { least, .. } => (1 + 2 * least, 1),
            Style::Weighted(_) | Style::Entry { .. } => (Weights::MOST_BYTES + 1, 1),
            Style::Sides(_) | Style::Clause(_) => (2, 2),
            Style::Pairs { around, after, .. } => {
                (0, EDGE_DIGITS + around.concat().len() + after.iter().map(String::len).max().unwrap_or(0))
            }
            Style::Marks { width, .. } => (2 + 2 * width, 0),
        };
        let (count, all) = (lists.num_edges(), 0..lists.num_edges());
        let fits = match style {
            Style::Weighted(weights) => weights.count() == count,
            Style::Entry { starts, values } => {
                lists.is_uniform(starts.len()) && values.is_none_or(|v| v.count() == count)
            }
            Style::Sides(_) | Style::Clause(_) => lists.has_roles(),
            Style::Pairs { after, names, .. } => {
                names.is_none_or(|names| names.len() == count)
                    && usize::from(lists.roles(all).iter().copied().max().unwrap_or(0)) < after.len()
            }
            _ => true,
        };
        if !fits {
            return Err(Error::Input("the roles or weights do not fit the edges; build them anew".into()));
        }
        let work = lists.members(0..lists.num_edges()).len() + lists.num_edges() * (1 + each_list / 2);
        let step = (TASK_SIZE * lists.num_edges() / work.max(1)).max(1);
        let task = |start: usize| {
            let range = start..lists.num_edges().min(start + step);
            let members = lists.members(range.clone());
            let spelled = match (spelling, &style) {
                (_, &Style::Marks { width, .. })
                    if members.iter().any(|&column| column as usize >= width) =>
                {
                    None
                }
                (Spelling::From(_), _) => Some(VERTEX_DIGITS * members.len()),
                (Spelling::Tokens(tokens), Style::Marks { first, .. }) => {
                    range.clone().map(|row| Some(tokens.get(first + row)?.len())).sum()
                }
                (Spelling::Tokens(tokens), _) => {
                    members.iter().map(|&v| Some(tokens.get(v as usize)?.len())).sum()
                }
            };
            let spelled = spelled
                .ok_or_else(|| Error::Input("a vertex has no label; give one label a vertex".into()))?;
            let named = match style {
                Style::Pairs { names: Some(names), .. } => {
                    range.clone().map(|e| names[e].len() * lists.edge(e).len()).sum()
                }
                _ => 0,
            };
            let bytes = named + spelled + each_member * members.len() + each_list * range.len() + SLACK;
            Ok((range, bytes))
        };
        let tasks = (0..lists.num_edges()).step_by(step).map(task).collect::<Result<_>>()?;
        Ok(Self { lists, spelling, style, tasks })
    }

    /// The length of the buffer that [`Self::fill`] needs.
    pub fn bytes(&self) -> usize {
        self.tasks.iter().map(|(_, bytes)| bytes).sum()
    }

    /// Writes the text, and returns the stretches of `buffer` that hold it, in order.
    pub fn fill(&self, mut buffer: &mut [u8], control: &Control) -> Result<Vec<Range<usize>>> {
        let (mut tasks, mut start) = (Vec::new(), 0);
        for (range, bytes) in &self.tasks {
            let own;
            (own, buffer) = buffer.split_at_mut(*bytes);
            tasks.push((range.clone(), own, start));
            start += bytes;
        }
        control.map(
            tasks,
            || (),
            |(), (range, own, start)| {
                if let (&Spelling::From(first), Some(separators)) =
                    (self.spelling, self.separators(range.clone()))
                {
                    let mut text = Text { buffer: own, len: 0 };
                    text.push_numbers(self.lists.members(range), first, &separators);
                    return Ok(start..start + text.len);
                }
                let len = match self.spelling {
                    &Spelling::From(first) => self.write(range, own, |text, vertex| {
                        text.push_number(u64::from(vertex) + u64::from(first))
                    }),
                    Spelling::Tokens(tokens) => {
                        self.write(range, own, |text, vertex| text.extend(tokens[vertex as usize].as_bytes()))
                    }
                };
                Ok(start..start + len)
            },
        )
    }

    /// The byte after each member, if the text has nothing else: lines that need no padding, and have no empty side.
    fn separators(&self, range: Range<usize>) -> Option<Vec<u8>> {
        if let Style::Sides(tail) = self.style {
            let (roles, first) = (self.lists.roles(range.clone()), self.lists.span(range.clone()).start);
            let sign = |(role, next)| if role == next { b',' } else { b'\t' };
            let mut separators: Vec<_> = roles.iter().zip(roles.get(1..)?).map(sign).collect();
            separators.push(b'\n');
            for span in range.map(|edge| self.lists.span(edge..edge + 1)) {
                let sides = &roles[span.start - first..span.end - first];
                (*sides.first()? == tail && *sides.last()? != tail).then_some(())?;
                separators[span.end - first - 1] = b'\n';
            }
            return Some(separators);
        }
        let Style::Line { delimiter, least } = self.style else { return None };
        let count = range.len();
        match self.lists.layout() {
            Layout::Uniform(size) => {
                (size >= least).then(|| [&vec![delimiter; size - 1][..], b"\n"].concat().repeat(count))
            }
            Layout::Offsets(offsets) => {
                let (offsets, shortest) = (&offsets[range.start..=range.end], least.max(1) as i64);
                let mut separators = vec![delimiter; (offsets[count] - offsets[0]) as usize];
                for ends in offsets.windows(2) {
                    (ends[1] - ends[0] >= shortest).then_some(())?;
                    separators[(ends[1] - offsets[0]) as usize - 1] = b'\n';
                }
                Some(separators)
            }
        }
    }

    fn write(&self, range: Range<usize>, buffer: &mut [u8], spell: impl Fn(&mut Text, u32)) -> usize {
        let (mut text, all) = (Text { buffer, len: 0 }, self.lists);
        let lists = range.map(|index| (index, all.members(index..index + 1)));
        match self.style {
            Style::Line { delimiter, least } => {
                for (_, list) in lists {
                    for &member in list {
                        spell(&mut text, member);
                        text.push(delimiter);
                    }
                    for _ in list.len()..least {
                        text.extend(&[b'0', delimiter]);
                    }
                    text.len -= usize::from(list.len() + least > 0);
                    text.push(b'\n');
                }
            }
            Style::Weighted(weights) => {
                for (index, list) in lists {
                    weights.spell(index, &mut text);
                    for &member in list {
                        text.push(b' ');
                        spell(&mut text, member);
                    }
                    text.push(b'\n');
                }
            }
            Style::Sides(tail) => {
                for (index, list) in lists {
                    for (is_tail, end) in [(true, b'\t'), (false, b'\n')] {
                        let (start, roles) = (text.len, all.roles(index..index + 1));
                        for (&member, _) in list.iter().zip(roles).filter(|pair| (*pair.1 == tail) == is_tail)
                        {
                            spell(&mut text, member);
                            text.push(b',');
                        }
                        text.len -= usize::from(text.len > start);
                        text.push(end);
                    }
                }
            }
            Style::Clause(negative) => {
                for (index, list) in lists {
                    for (&member, &role) in list.iter().zip(all.roles(index..index + 1)) {
                        text.buffer[text.len] = b'-';
                        text.len += usize::from(role == negative);
                        spell(&mut text, member);
                        text.push(b' ');
                    }
                    text.extend(b"0\n");
                }
            }
            Style::Entry { starts, values } => {
                for (index, list) in lists {
                    for (&member, &start) in list.iter().zip(starts) {
                        spell(&mut text, member.saturating_sub(start));
                        text.push(b' ');
                    }
                    match values {
                        Some(values) => values.spell(index, &mut text),
                        None => text.push(b'1'),
                    }
                    text.push(b'\n');
                }
            }
            Style::Pairs { around: [before, between], after, names, list_first, first } => {
                for (index, list) in lists {
                    let name = |text: &mut Text| match names {
                        Some(names) => text.extend(names[index].as_bytes()),
                        None => text.push_number(first + index as u64),
                    };
                    let roles = all.roles(index..index + 1);
                    for (place, &member) in list.iter().enumerate() {
                        text.extend(before);
                        if list_first {
                            name(&mut text);
                            text.extend(between);
                            spell(&mut text, member);
                        } else {
                            spell(&mut text, member);
                            text.extend(between);
                            name(&mut text);
                        }
                        text.extend(after[roles.get(place).map_or(0, |&role| role.into())].as_bytes());
                    }
                }
            }
            Style::Marks { delimiter, width, first } => {
                for (index, list) in lists {
                    let start = text.len;
                    if matches!(self.spelling, Spelling::Tokens(_)) {
                        spell(&mut text, (first + index) as u32);
                        text.push(delimiter);
                    }
                    let (cells, _) = text.buffer[text.len..][..2 * width].as_chunks_mut();
                    cells.fill([b'0', delimiter]);
                    list.iter().for_each(|&column| cells[column as usize][0] = b'1');
                    text.len = (text.len + 2 * width).max(start + 1) - 1;
                    text.push(b'\n');
                }
            }
        }
        text.len
    }
}
