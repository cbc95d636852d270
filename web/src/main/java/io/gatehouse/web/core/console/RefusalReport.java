package io.gatehouse.web.core.console;

import io.gatehouse.ejb.running.RunningGateway;
import java.util.List;

/** A filter that counts the URLs which it has refused. */
public interface RefusalReport {
    /** {@code site} is the host and the context's path. */
    List<RunningGateway.RefusedUrl> refusedUrls(String site);
}
