package io.gatehouse.admin.revisions;

import static java.util.Objects.requireNonNull;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.admin.mapping.Loss;
import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.revision.Difference;
import io.gatehouse.ejb.admin.ConfigurationAdmin;
import io.gatehouse.ejb.admin.DraftReview;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The caller's draft: what is wrong with it, what it changes, and its activation. */
@Named
@ViewScoped
public class ChangesPage extends Page {
    @EJB
    ConfigurationAdmin configuration;

    private @Nullable DraftReview review;
    private List<Difference> differences = List.of();
    private List<Loss> losses = List.of();
    private List<String> otherAuthors = List.of();
    private boolean sound;
    private String comment = "";

    @PostConstruct
    void load() {
        otherAuthors = configuration.draftAuthors().stream()
                .filter(author -> !author.equals(Browser.request().getRemoteUser()))
                .toList();
        configuration.review().ifPresent(found -> {
            review = found;
            differences = Difference.between(found.before(), found.after());
            sound = found.findings().stream().noneMatch(Diagnostic::isError);
            losses = sound ? Loss.between(found.before(), found.after()) : List.of();
        });
    }

    public void activate() {
        int number = configuration.activate(requireNonNull(review).fingerprint(), comment.strip());
        done("Revision " + number + " is active.", Browser.link("history"));
    }

    public void rebase() {
        int onto = requireNonNull(review).active().number();
        configuration.rebase(onto);
        done("Your draft now builds on revision " + onto + ".");
    }

    public void discard() {
        configuration.discard();
        done("Your draft is discarded.");
    }

    public @Nullable DraftReview getReview() {
        return review;
    }

    public List<Difference> getDifferences() {
        return differences;
    }

    public List<Loss> getLosses() {
        return losses;
    }

    public List<String> getOtherAuthors() {
        return otherAuthors;
    }

    public boolean isSound() {
        return sound;
    }

    public String getComment() {
        return comment;
    }

    public void setComment(String comment) {
        this.comment = comment;
    }
}
