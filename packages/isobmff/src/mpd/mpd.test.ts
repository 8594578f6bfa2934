import { describe, expect, it } from 'vitest';
import {
  attributeIn,
  childrenNamed,
  descriptorsOf,
  durationText,
  element,
  extendTimeline,
  parseDuration,
  readMpd,
  readXml,
  textOf,
  timelineElement,
  writeXml,
} from '../index.js';

const mpd = (inside) =>
  `<MPD mediaPresentationDuration="PT5S"><Period><AdaptationSet>${inside}</AdaptationSet></Period></MPD>`;
const segmentsOf = (text) => [...readMpd(text, 'file:///a/b/stream.mpd').representations[0].template.segments()];

describe('XML', () => {
  it("keeps users' text as text", () => {
    const text = `<a href="x">&amp; ]]> 'é😀'\n\tend`;
    const root = readXml(writeXml(element('A', { b: text, absent: undefined }, [element('B', {}, [text])])));
    expect(root.attributes).toEqual({ b: text });
    expect(textOf(childrenNamed(root, 'B')[0])).toBe(text);
  });

  it('finds names by their namespace, under any prefix', () => {
    const root = readXml(`<A xmlns:x="urn:one"><x:B x:c='1' c="2"/><B/></A>`);
    const found = childrenNamed(root, 'B', 'urn:one');
    expect(found.map((one) => attributeIn(one, 'urn:one', 'c'))).toEqual(['1']);
  });

  it.each([
    ['<!DOCTYPE A [<!ENTITY b "c">]><A>&b;</A>', 'DOCTYPE'],
    ['<A>&b;</A>', 'no entity'],
    ['<A>\n<B></A>', 'line 2: <B> is not closed'],
    ['<A b="1" b="2"/>', 'twice'],
    ['<A/><B/>', 'one root'],
    ['', 'one root'],
    ['<A>'.repeat(1000), 'limit is 64'],
  ])('refuses case %#', (text, message) => {
    expect(() => readXml(text)).toThrow(message);
  });
});

describe('an MPD', () => {
  it('has the timeline that was written, in parts', () => {
    const runs = [];
    for (const [duration, parts] of [
      [20, 2],
      [20, 2],
      [10, 1],
    ])
      extendTimeline(runs, duration, parts);
    const template = element(
      'SegmentTemplate',
      { initialization: 'i', media: '$RepresentationID$/$Time$_$SubNumber$' },
      [timelineElement(runs)],
    );
    const text = mpd(`${writeXml(template)}<Representation id="../r"/>`);
    expect(text).toContain('<S t="0" d="20" k="2" r="1"/>');
    expect(segmentsOf(text).flatMap(({ urls }) => urls)).toEqual(
      ['0_1', '0_2', '20_1', '20_2', '40_1'].map((name) => `file:///a/r/${name}`),
    );
  });

  it('inherits templates, addresses and descriptors', () => {
    const text = mpd(`<BaseURL>c/</BaseURL><EssentialProperty schemeIdUri="urn:x" value="9"/>
      <SegmentTemplate initialization="i" timescale="10" duration="20"/>
      <Representation id="r"><SegmentTemplate media="$Number%03d$" startNumber="4"/></Representation>`);
    expect(segmentsOf(text).map(({ urls, time }) => `${urls} ${time}`)).toEqual([
      'file:///a/b/c/004 0',
      'file:///a/b/c/005 20',
      'file:///a/b/c/006 40',
    ]);
    const [representation] = readMpd(text, 'file:///').representations;
    expect(descriptorsOf(representation, 'EssentialProperty', 'urn:x')[0].attributes.value).toBe('9');
  });

  it.each([
    ['d="1" r="99999999999"', 'limit'],
    ['d="1" k="99999999999"', 'limit'],
    ['d="0" r="-1"', 'whole number from 1'],
  ])('refuses <S %s> at once', (attributes, message) => {
    const template = `<SegmentTemplate initialization="i" media="m"><SegmentTimeline><S ${attributes}/></SegmentTimeline></SegmentTemplate>`;
    expect(() => segmentsOf(mpd(`${template}<Representation id="r"/>`))).toThrow(message);
  });

  it('states durations', () => {
    expect([59.9996, 7200.5].map(durationText)).toEqual(['PT0H1M0.000S', 'PT2H0M0.500S']);
    expect(parseDuration('P1DT1H1M1.5S')).toBe(90_061.5);
    expect(() => parseDuration('5 s')).toThrow('not a duration');
  });
});
