import type { Type } from '@nestjs/common';
import { CONTROLLER_WATERMARK, METHOD_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner } from '@nestjs/core';
import { PATTERN_METADATA } from '../pipeline/metadata-keys.js';
import { limitedMethodsOf, limitsOn } from './rate-limit.decorator.js';

const ONLY_HTTP = 'it limits only HTTP routes';

/** Why each `@RateLimit` of a class would do nothing. */
export function misplacedLimits(type: Type<object>): string[] {
  const isController = Reflect.hasMetadata(CONTROLLER_WATERMARK, type);
  const prototype = type.prototype as Record<string | symbol, object>;
  const problems: string[] = [];
  const report = (place: string, problem: string): void => void problems.push(`@RateLimit on ${place}: ${problem}`);

  if (limitsOn(type).length > 0) {
    if (!isController) report(type.name, `${ONLY_HTTP}, and this is not a controller`);
    for (const key of new MetadataScanner().getAllMethodNames(prototype)) {
      if (!Reflect.hasMetadata(PATTERN_METADATA, prototype[key]!)) continue;
      report(type.name, `${ONLY_HTTP}, and ${key} handles messages; put it on the routes instead`);
    }
  }
  for (const key of new Set(limitedMethodsOf(type))) {
    const [place, handler] = [`${type.name}.${String(key)}`, prototype[key]!];
    if (limitsOn(handler).length === 0) {
      report(place, 'an override or another decorator has replaced the method; put it on top of the replacement');
    } else if (!isController || !Reflect.hasMetadata(METHOD_METADATA, handler)) {
      report(place, `${ONLY_HTTP}, and this is not one`);
    } else if (Reflect.hasMetadata(PATTERN_METADATA, handler)) {
      report(place, `${ONLY_HTTP}, and this also handles messages`);
    }
  }
  return problems;
}
