package io.gatehouse.web.session;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.http.Refusal;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The session to which a child is bound. {@code inherited} says whether the child may read its attributes. */
record Parent(Session session, boolean inherited) {

    /** Makes the parent if there is none yet. */
    StoredSession stored() {
        return session.ensure().orElseThrow(Parent::ended);
    }

    static Refusal ended() {
        return new Refusal(403, "The session to which this one belongs has ended.");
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

    /** The attribute by which a child notes that it has removed an inherited one. */
    static String removalOf(String name) {
        return "@removed/" + Secrets.text(Arrays.copyOf(Secrets.sha256(name), 12));
    }

    /** The parent's cookie is what leads to the child. False if the parent is now another session. */
    boolean renewIdentification() {
        Optional<String> before = session.stored().map(StoredSession::id);
        session.renewIdentification();
        return session.stored().map(StoredSession::id).equals(before);
    }

    /** An anonymous parent would soon end, and take its child's login along. */
    void shareOwner(long owner) {
        if (stored().isAnonymous()) {
            session.belongTo(owner, session.timeouts());
            session.save();
        }
    }
}
