package io.gatehouse.web.feature.session;

import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.session.LoginAttributes;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The session to which a child is bound. {@code inherited} says whether the child may read its attributes. */
record Parent(RequestSession session, boolean inherited) {

    static Refusal gone() {
        return new Refusal(
                403,
                "The session to which this one belongs has ended or has a new cookie. Please load the page again.");
    }

    @Nullable
    String get(String name) {
        return passesOn(name) ? session.get(name) : null;
    }

    Map<String, String> startingWith(String prefix) {
        return passesOn(prefix) ? session.startingWith(prefix) : Map.of();
    }

    /** Of the gateway's own attributes only stored cookies pass to a child: a login could be seen there, but never ended. */
    private boolean passesOn(String name) {
        return inherited && (!name.startsWith("@") || name.startsWith("@cookie/"));
    }

    /** An anonymous parent would soon end, and take its child's login along. So would one of an earlier user. */
    void shareOwner(long owner) {
        if (session.stored().filter(stored -> stored.owner() != owner).isPresent()
                && session.startingWith(LoginAttributes.PREFIX).isEmpty()) {
            session.belongTo(owner, session.scope().timeouts());
            session.save();
        }
    }
}
