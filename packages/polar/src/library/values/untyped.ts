// `oso` types these with `any`, and programs written for it do not compile against anything narrower.
/* eslint-disable @typescript-eslint/no-explicit-any */

/** A class, whatever its constructor takes. */
export type Constructor<Instance = unknown> = new (...args: any[]) => Instance;

/** Recognises values that have no class of their own, such as the plain objects of an ORM. */
export type InstanceCheck = (value: any) => boolean;
