package io.gatehouse.web.core.exchange;

import io.gatehouse.config.pattern.PatternBudgetException;
import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.realm.users.SourceUnavailableException;

/** Turns what a filter or servlet has thrown into the answer for the client. */
public final class Failures {
    private Failures() {}

    /** A refusal as it is, and otherwise one that gives nothing away. */
    public static Refusal toRefusal(Throwable failure) {
        if (failure instanceof Refusal refusal) {
            return refusal;
        }
        if (failure instanceof StoreUnavailableException) {
            return new Refusal(503, "The gateway's database is not available. Please try again shortly.", failure)
                    .withHeader("Retry-After", "5");
        }
        if (failure instanceof SourceUnavailableException) {
            return new Refusal(
                            503,
                            "The service that knows the users is not available. Please try again shortly.",
                            failure)
                    .withHeader("Retry-After", "5");
        }
        if (failure instanceof PatternBudgetException) {
            return new Refusal(400, "The request is too complex to be checked.", failure);
        }
        return new Refusal(500, "The gateway failed to handle the request.", failure);
    }
}
