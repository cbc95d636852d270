package io.gatehouse.admin.explain;

import io.gatehouse.admin.draft.DraftPage;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.learn.ProposedRule;
import io.gatehouse.ejb.learn.RuleLearner;
import io.gatehouse.persistence.links.RefusedUrlStore;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.stream.Stream;

/** The URLs that URL encryption or the rule filter has refused, or would have, and the rules that would let them pass. */
@Named
@ViewScoped
public class RefusedPage extends DraftPage {
    private static final int MOST_URLS = 200;

    public record Proposal(Site site, ProposedRule rule) {}

    @EJB
    GatewayAdmin gateway;

    private List<RefusedUrlStore.Entry> urls = List.of();
    private List<Proposal> proposals = List.of();

    @PostConstruct
    void load() {
        urls = gateway.refusedUrls(MOST_URLS);
        List<RefusedUrlStore.Entry> accepted = gateway.acceptedUrls();
        proposals = sites().flatMap(site -> RuleLearner.propose(site.name(), site.open(files()), accepted).stream()
                        .map(rule -> new Proposal(site, rule)))
                .toList();
    }

    private Stream<Site> sites() {
        return getSites().stream().filter(site -> files().has(site.file()));
    }

    private ProposedRule exemption(RefusedUrlStore.Group url) {
        return isOf(RuleLearner.CSRF_FILTER, url)
                ? ProposedRule.withoutId(url, 0)
                : isRule(url) ? ProposedRule.excluding(url, 0) : ProposedRule.exempting(url.filter(), url.path(), 0);
    }

    /** Whether it is a rule of a ModsecurityFilter that has matched. */
    public boolean isRule(RefusedUrlStore.Group url) {
        return !url.need().names().isEmpty() && isOf(RuleLearner.RULE_FILTER, url);
    }

    private boolean isOf(String type, RefusedUrlStore.Group url) {
        return sites().filter(site -> site.name().equals(url.site()))
                .flatMap(site -> site.open(files()).find(Kind.FILTER, url.filter()).stream())
                .anyMatch(filter -> filter.type().equals(type));
    }

    public boolean isExempt(RefusedUrlStore.Group url) {
        return sites().anyMatch(
                        site -> site.name().equals(url.site()) && exemption(url).isIn(site.open(files())));
    }

    public void exempt(RefusedUrlStore.Group url) {
        if (edit(
                "Exempted " + url.path() + " from " + url.filter(),
                files -> new Sites(files).get(url.site()).edit(files, exemption(url)::addTo))) {
            done("The exemption is in your draft.");
        }
    }

    public void learn() {
        if (edit("Added the proposed rules", this::withProposals)) {
            done("The rules are in your draft.", Browser.link("changes"));
        }
    }

    private ConfigFiles withProposals(ConfigFiles files) {
        ConfigFiles changed = files;
        for (Proposal proposal : proposals) {
            if (!proposal.rule.isIn(proposal.site.open(changed))) {
                changed = proposal.site.edit(changed, proposal.rule::addTo);
            }
        }
        return changed;
    }

    public void forget() {
        gateway.forgetRefusedUrls();
        done("The record is empty.");
    }

    public List<RefusedUrlStore.Entry> getUrls() {
        return urls;
    }

    public List<Proposal> getProposals() {
        return proposals;
    }
}
