package io.gatehouse.ejb.admin;

import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.persistence.revisions.RevisionStore;
import java.util.List;

/**
 * A draft beside the active revision.
 *
 * @param fingerprint names exactly this content when it is activated
 * @param overtaken whether a revision has been activated since the draft began
 * @param conflicts the files in which that revision changed the same places
 */
public record DraftReview(
        ConfigFiles before,
        ConfigFiles after,
        List<Diagnostic> findings,
        String fingerprint,
        RevisionStore.Revision active,
        boolean overtaken,
        List<String> conflicts) {}
