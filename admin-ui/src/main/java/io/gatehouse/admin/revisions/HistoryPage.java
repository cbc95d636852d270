package io.gatehouse.admin.revisions;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.admin.mapping.Loss;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.revision.Difference;
import io.gatehouse.ejb.admin.ConfigurationAdmin;
import io.gatehouse.persistence.revisions.RevisionStore;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The revisions, what each has changed, and the way back to one. */
@Named
@ViewScoped
public class HistoryPage extends Page {
    private static final int PAGE_SIZE = 25;

    @EJB
    ConfigurationAdmin configuration;

    private List<RevisionStore.Revision> revisions = List.of();
    private int active;
    /** The revision whose difference is shown; 0 for none. */
    private int chosen;
    /** Whether the difference is that of rolling back to it, and not its own. */
    private boolean rollingBack;

    private List<Difference> differences = List.of();
    private List<Loss> losses = List.of();

    @PostConstruct
    void load() {
        active = configuration.history(Integer.MAX_VALUE, 1).stream()
                .mapToInt(RevisionStore.Revision::number)
                .sum();
        revisions = configuration.history(Browser.number("before", Integer.MAX_VALUE), PAGE_SIZE);
        rollingBack = Browser.number("back", 0) > 0;
        chosen = Browser.number(rollingBack ? "back" : "show", 0);
        if (chosen > 0) {
            ConfigFiles before = configuration.filesOf(rollingBack ? active : chosen - 1);
            ConfigFiles after = configuration.filesOf(chosen);
            differences = Difference.between(before, after);
            losses = rollingBack ? Loss.between(before, after) : List.of();
        }
    }

    public int getOldestShown() {
        return revisions.stream().mapToInt(RevisionStore.Revision::number).min().orElse(1);
    }

    public void rollBack() {
        int number = configuration.rollBack(chosen, active);
        done("Revision " + number + " is active, with the files of revision " + chosen + ".", Browser.link("history"));
    }

    public List<RevisionStore.Revision> getRevisions() {
        return revisions;
    }

    public int getActive() {
        return active;
    }

    public int getChosen() {
        return chosen;
    }

    public boolean isRollingBack() {
        return rollingBack;
    }

    public List<Difference> getDifferences() {
        return differences;
    }

    public List<Loss> getLosses() {
        return losses;
    }
}
