package io.gatehouse.web.dispatch.routing;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Origin;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.component.Mount;

/**
 * Sends a request back into the mount from whose page it comes, if a script has built its URL in a way that nothing could
 * translate. It is a redirect, so the request then passes all filters of the mount as any other does.
 */
public final class StrayRequests {
    private StrayRequests() {}

    public static RoutingDecision redirect(
            RoutingDecision decision, Router.Host host, Origin origin, RequestTarget target, Headers request) {
        if (host.contexts().stream().allMatch(context -> context.mounts().isEmpty())) {
            return decision;
        }
        String referer = requireNonNullElse(request.first("Referer"), "");
        if (!referer.startsWith(origin.url() + "/")) {
            return decision;
        }
        return host.mountOf(referer.substring(origin.url().length()).split("\\?", 2)[0])
                .filter(mount -> mount.isStray(target.rawPath())
                        && (mount.contains(target.rawPath()) || !isMeant(decision, host, target, request)))
                .<RoutingDecision>map(mount -> new RoutingDecision.Redirect(
                        307,
                        mount.front() + rest(target, mount) + (target.query() == null ? "" : "?" + target.query()),
                        "the Referer lies in a mount"))
                .orElse(decision);
    }

    private static String rest(RequestTarget target, Mount mount) {
        return "/" + target.rawPath().substring(mount.back().length()).replaceFirst("^/+", "");
    }

    /** Another application's place, a page that a person goes to, and an encrypted link are no accident. */
    private static boolean isMeant(RoutingDecision decision, Router.Host host, RequestTarget target, Headers request) {
        return !(decision instanceof RoutingDecision.Refuse)
                && (host.isMappedByName(target.path())
                        || host.mountOf(target.rawPath())
                                .filter(mount -> !mount.front().isEmpty())
                                .isPresent()
                        || target.rawPath().contains("/_-A")
                        || (decision instanceof RoutingDecision.Serve
                                && request.tokens("Sec-Fetch-Dest").contains("document")));
    }
}
