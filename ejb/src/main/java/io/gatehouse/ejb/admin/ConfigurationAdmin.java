package io.gatehouse.ejb.admin;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.revision.Difference;
import io.gatehouse.config.revision.Masking;
import io.gatehouse.config.revision.Merge;
import io.gatehouse.ejb.configuration.RevisionSource;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.revisions.RevisionStore;
import jakarta.annotation.security.DeclareRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Drafts and revisions. Secrets leave it only masked. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@DeclareRoles({AdminBean.ADMIN, AdminBean.AUDITOR})
@RolesAllowed(AdminBean.ADMIN)
public class ConfigurationAdmin extends AdminBean {

    public record Edit(boolean kept, List<Diagnostic> errors) {}

    @RolesAllowed({ADMIN, AUDITOR})
    public List<Declaration> declarations() {
        return gateway().catalog().declarations();
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public Workspace workspace() {
        return configuration
                .folderContent()
                .map(files -> new Workspace(masking(files).masked(), 0, false))
                .or(() -> draft().map(
                                draft -> new Workspace(masking(draft.files()).masked(), draft.base(), true)))
                .orElseGet(() -> {
                    int active = revisions().activeNumber();
                    return new Workspace(filesOf(active), active, false);
                });
    }

    /** Nothing while a folder rules. */
    @RolesAllowed({ADMIN, AUDITOR})
    public List<String> draftAuthors() {
        return configuration.revision() == 0 ? List.of() : revisions().store().draftAuthors();
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public List<RevisionStore.Revision> history(int before, int limit) {
        return revisions().store().history(before, limit);
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public ConfigFiles filesOf(int revision) {
        return revision == 0
                ? ConfigFiles.NONE
                : masking(revisions().files(revision)).masked();
    }

    /**
     * Changes the caller's draft. A new draft starts from the revision that the caller has {@code seen}, so a later one
     * cannot be overwritten from an old page.
     *
     * @param strict whether to keep nothing of a change that makes a sound draft faulty
     */
    public Edit edit(int seen, String what, boolean strict, UnaryOperator<ConfigFiles> change) {
        RevisionSource source = configuration.revisionSource();
        RevisionStore.Draft<ConfigFiles> draft = draft().orElseGet(
                        () -> new RevisionStore.Draft<>(seen, revisions().files(seen)));
        Masking masking = masking(draft.files());
        ConfigFiles changed = masking.restore(change.apply(masking.masked()));
        List<Diagnostic> errors =
                source.check(changed).stream().filter(Diagnostic::isError).toList();
        if (strict && !errors.isEmpty() && source.check(draft.files()).stream().noneMatch(Diagnostic::isError)) {
            return new Edit(false, errors);
        }
        if (!changed.differingFrom(draft.files()).isEmpty()) {
            keep(draft.base(), changed);
            audit("Edited a draft", what, "");
        }
        return new Edit(true, errors);
    }

    private void keep(int base, ConfigFiles files) {
        if (files.differingFrom(revisions().files(base)).isEmpty()) {
            revisions().store().dropDraft(caller());
        } else {
            revisions().store().saveDraft(caller(), base, files.pack());
        }
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public Optional<DraftReview> review() {
        return draft().filter(any -> configuration.revision() > 0).map(draft -> {
            RevisionStore.Revision active = revisions().store().active().orElseThrow();
            return new DraftReview(
                    filesOf(draft.base()),
                    masking(draft.files()).masked(),
                    configuration.revisionSource().check(draft.files()),
                    fingerprint(draft),
                    active,
                    draft.base() != active.number(),
                    merge(draft, active.number()).conflicts());
        });
    }

    /** Puts the draft on top of that revision. Where the two conflict, the draft's version of the file stays. */
    public void rebase(int onto) {
        Merge merge = merge(requiredDraft(), onto);
        keep(onto, merge.files());
        audit(
                "Moved a draft",
                "Onto revision " + onto,
                merge.conflicts().isEmpty() ? "" : "Overrides " + String.join(", ", merge.conflicts()));
    }

    private Merge merge(RevisionStore.Draft<ConfigFiles> draft, int onto) {
        return Merge.of(
                revisions().files(draft.base()), draft.files(), revisions().files(onto));
    }

    /** Returns the new revision's number. */
    public int activate(String reviewedFingerprint, String comment) {
        RevisionStore.Draft<ConfigFiles> draft = requiredDraft();
        if (!fingerprint(draft).equals(reviewedFingerprint)) {
            throw new InvalidValueException("Your draft has changed since you looked at it. Please review it again.");
        }
        int number = configuration.publish(draft.base(), actor(), comment, draft.files());
        revisions().store().dropDraft(caller());
        return number;
    }

    /** Of files in which marks stand for the active revision's secrets. */
    public List<Diagnostic> check(ConfigFiles masked) {
        return configuration.revisionSource().check(unmasked(masked));
    }

    public List<Difference> differenceTo(ConfigFiles masked) {
        return Difference.between(
                filesOf(activeNumber()), masking(unmasked(masked)).masked());
    }

    /** Returns the new revision's number. */
    public int apply(int seenActive, String comment, ConfigFiles masked) {
        return configuration.publish(seenActive, actor(), comment, unmasked(masked));
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public int activeNumber() {
        return revisions().activeNumber();
    }

    private ConfigFiles unmasked(ConfigFiles masked) {
        return masking(revisions().files(activeNumber())).restore(masked);
    }

    public void discard() {
        revisions().store().dropDraft(caller());
        audit("Discarded a draft", "", "");
    }

    /** Activates an earlier revision's files as a new revision, whose number it returns. */
    public int rollBack(int to, int seenActive) {
        return configuration.publish(
                seenActive,
                actor(),
                "Rolled back to revision " + to,
                revisions().files(to));
    }

    private Optional<RevisionStore.Draft<ConfigFiles>> draft() {
        return revisions()
                .store()
                .draft(caller())
                .map(stored -> new RevisionStore.Draft<>(stored.base(), ConfigFiles.unpack(stored.files())));
    }

    private RevisionStore.Draft<ConfigFiles> requiredDraft() {
        return draft().orElseThrow(() -> new InvalidValueException("You have no draft."));
    }

    private String fingerprint(RevisionStore.Draft<ConfigFiles> draft) {
        return Secrets.text(revisions()
                .store()
                .key()
                .hash(draft.base() + " " + draft.files().fingerprint()));
    }

    private Masking masking(ConfigFiles files) {
        return new Masking(files, declarations(), revisions().store().key()::hash);
    }

    private Revisions revisions() {
        return configuration.revisions();
    }
}
