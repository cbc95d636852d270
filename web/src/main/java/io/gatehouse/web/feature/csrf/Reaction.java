package io.gatehouse.web.feature.csrf;

import io.gatehouse.config.condition.ValueLines;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;

/** What follows when one of the checks fails. */
record Reaction(Failure failure, Action action, int status, String url) {
    private static final Logger LOG = Logger.getLogger(CsrfFilter.class.getName());

    enum Failure {
        REFERER_MISMATCH("The request does not come from a page of this site (Referer)."),
        ORIGIN_MISMATCH("The request was sent by a page of another site."),
        ID_MISMATCH("The request does not come from a current page of this site. Please load the page again."),
        MILESTONE_MISMATCH("This step is not due. Please go through the steps in their order.");

        private final String reason;

        Failure(String reason) {
            this.reason = reason;
        }
    }

    enum Action {
        BLOCK,
        REDIRECT,
        PASSTHROUGH,
        TRACE
    }

    static Reaction parse(String written) {
        List<String> fields = new ArrayList<>(ValueLines.fields(written));
        if (fields.size() < 2) {
            throw new InvalidValueException("'" + written + "' is not failure:action");
        }
        Failure failure = ValueTypes.choice(Failure.class).parse(fields.remove(0));
        Action action = ValueTypes.choice(Action.class).parse(fields.remove(0));
        String code = !fields.isEmpty() && fields.get(0).matches("\\d*") ? fields.remove(0) : "";
        int status = code.isEmpty() || action != Action.BLOCK ? 403 : ValueTypes.ERROR_STATUS.parse(code);
        String url = String.join(":", fields);
        if (action != Action.REDIRECT && !url.isEmpty()) {
            throw new InvalidValueException(
                    "in '" + written + "', '" + url + "' is no status, and only redirect takes a URL");
        }
        return new Reaction(failure, action, status, action == Action.REDIRECT ? ValueTypes.LINK.parse(url) : "");
    }

    /** The last one written for it. */
    static Reaction to(Failure failure, List<Reaction> policy) {
        return policy.stream()
                .filter(reaction -> reaction.failure == failure)
                .reduce(new Reaction(failure, Action.BLOCK, 403, ""), (earlier, later) -> later);
    }

    /** Whether the request goes on. */
    boolean apply(Exchange exchange, String detail) {
        if (action == Action.BLOCK) {
            throw new Refusal(status, failure.reason + (detail.isEmpty() ? "" : " (" + detail + ")"));
        }
        if (action != Action.PASSTHROUGH) {
            LOG.info("Request " + exchange.id() + ": " + failure + (detail.isEmpty() ? "." : ": " + detail));
        }
        if (action == Action.REDIRECT) {
            exchange.redirect(302, url);
        }
        return action != Action.REDIRECT;
    }
}
