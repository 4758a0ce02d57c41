import { PortcullisError } from '../../../polar/src/index.js';

/** In browser mode, a request may have come from another site's page. Over HTTP this is 403. */
export class CrossSiteRequestError extends PortcullisError {
  constructor() {
    super('cross_site_request', 'The request needs a trusted Origin or, outside a browser, an X-Requested-With header');
  }
}
