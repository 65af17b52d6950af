import { Scale, framed, pathThrough } from './axes.js';
import { bytesAt, ramps } from './data.js';
import { html, rampLegend, svg } from './dom.js';
import { short, withUnit } from './format.js';

const profileFrame = { width: 600, height: 250 };

/**
 * @param {FieldFilm} field
 * @param {number} frame
 */
function profileOf(field, frame) {
  const { min, max, levels } = field.frames[frame];
  const bytes = bytesAt(levels);
  return Array.from({ length: field.shape[0] }, (_, i) => (bytes.length === 0 ? min : min + ((max - min) * (bytes[2 * i] + 256 * bytes[2 * i + 1])) / 65535));
}

/**
 * A picture with a row for each of evenly spaced times, the latest on top.
 * @param {FieldFilm} field
 * @param {number[]} times
 */
function spaceTime(field, times) {
  const [colours, picture] = [bytesAt(ramps.viridis), new ImageData(field.shape[0], 300)];
  for (let row = 0; row < picture.height; row++) {
    const time = times[times.length - 1] + ((times[0] - times[times.length - 1]) * (row + 0.5)) / picture.height;
    const frame = times.reduce((best, at, i) => (Math.abs(at - time) < Math.abs(times[best] - time) ? i : best), 0);
    profileOf(field, frame).forEach((value, i) => {
      const level = Math.round((255 * (value - field.min)) / (field.max - field.min || 1));
      picture.data.set(colours.subarray(4 * level, 4 * level + 4), 4 * (row * picture.width + i));
    });
  }

  const canvas = html('canvas', { width: picture.width, height: picture.height });
  canvas.getContext('2d')?.putImageData(picture, 0, 0);
  return canvas.toDataURL();
}

/**
 * @param {FieldFilm} field
 * @param {Scene} scene
 * @param {string} timeLabel
 */
function profilePair(field, scene, timeLabel) {
  const [ends, label] = [[scene.low[0], scene.low[0] + scene.size[0]], withUnit('x', scene.unit)];
  const places = Array.from({ length: field.shape[0] }, (_, i) => ends[0] + (scene.size[0] * (i + 0.5)) / field.shape[0]);
  const [x, y] = [new Scale(ends), new Scale([field.min, field.max], { pad: 0.05 })];
  const profile = framed(x, y, { ...profileFrame, label });
  const now = svg('path', { class: 'profile', fill: 'none', stroke: '#0072b2', 'stroke-width': 2 });
  profile.append(svg('path', { d: pathThrough(x, y, places, profileOf(field, 0)), fill: 'none', stroke: '#999', 'stroke-dasharray': '4 3' }), now);

  const [across, time] = [new Scale(ends), new Scale(scene.times)];
  const history = framed(across, time, { ...profileFrame, label });
  const cursor = svg('path', { stroke: '#fff', 'stroke-dasharray': '3 3' });
  const box = { x: across.from, y: time.to, width: across.to - across.from, height: time.from - time.to };
  history.append(svg('image', { ...box, href: spaceTime(field, scene.times), preserveAspectRatio: 'none' }), cursor);

  const key = html('div', { style: 'width:200px;margin:-18px 14px 0 auto' }, rampLegend(bytesAt(ramps.viridis), short(field.min, 3), short(field.max, 3)));
  return {
    figures: [
      html('figure', {}, html('figcaption', {}, field.name, html('small', {}, 'dashed: at the start')), profile),
      html('figure', {}, html('figcaption', {}, `${field.name} over x and ${timeLabel}`), history, key),
    ],
    show(/** @type {number} */ frame) {
      now.setAttribute('d', pathThrough(x, y, places, profileOf(field, frame)));
      cursor.setAttribute('d', `M${across.from},${time.place(scene.times[frame])}H${across.to}`);
    },
  };
}

/**
 * A run on a line: each field's profile, and its whole history.
 * @param {Scene} scene
 * @param {string} timeLabel
 */
export function lineView(scene, timeLabel) {
  const pairs = scene.fields.filter((field) => field.max > field.min).map((field) => profilePair(field, scene, timeLabel));
  return {
    element: html('div', { class: 'pairs' }, ...pairs.flatMap((pair) => pair.figures)),
    show: (/** @type {number} */ frame) => pairs.forEach((pair) => pair.show(frame)),
  };
}
