package io.gatehouse.admin.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.revision.ConfigFiles;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Edits of one mapping, and what they must not do to the others. */
class MappingEditorTest {
    private final WebXml xml = new WebXml("<web-app/>");

    private void protect(String name, String path, String roles) {
        Protection.of(name, "http://app.example.org:3000/", path, "default", roles)
                .addTo(xml);
    }

    private MappingView view(String name) {
        return new MappingView(xml, name);
    }

    private List<String> running(String name) {
        return view(name).filters().stream()
                .filter(FilterRow::on)
                .map(FilterRow::name)
                .toList();
    }

    private ConfigFiles files() {
        return ConfigFiles.NONE.with("web.xml", xml.toString());
    }

    @Test
    void protectionMakesWhatIsMissingOnceAndKeepsRolesToItsOwnApplication() {
        protect("Root", "", "staff");
        protect("Wiki", "wiki", "");
        assertThat(running("Root")).containsExactly("Session", "Login", "Root-roles");
        assertThat(running("Wiki")).containsExactly("Session", "Login");
        assertThat(view("Wiki").filters()).noneMatch(FilterRow::assigned);
        assertThat(view("Wiki").servlet().parameters())
                .containsEntry("MappingType", "pathinfo")
                .containsEntry("InetAddress", "app.example.org:3000");
        assertThatThrownBy(() -> protect("Again", "/wiki/", "")).hasMessageContaining("leads to 'Wiki' already");
        assertThatThrownBy(() -> protect("Own", "/_gatehouse", "")).hasMessageContaining("gateway's own");
    }

    @Test
    void aWiderMappingTakesOverTheFiltersSoThatNoneRunsTwice() {
        protect("Wiki", "wiki", "editors");
        protect("Root", "", "");
        assertThat(running("Wiki")).containsExactly("Session", "Login", "Wiki-roles");
        assertThat(running("Root")).containsExactly("Session", "Login");
    }

    @Test
    void openingOrRemovingAMappingLeavesThoseBelowItProtected() {
        protect("Root", "", "");
        protect("Wiki", "wiki", "");
        protect("Admin", "wiki/admin", "");
        ConfigFiles before = files();
        new RealmAssignment(xml, "Root").set("");
        assertThat(Loss.between(before, files())).containsExactly(new Loss("default", "Root", List.of("Login"), true));

        new MappingEditor(xml, "Wiki").remove();
        assertThat(running("Admin")).containsExactly("Session", "Login");
    }

    @Test
    void anInheritedFilterIsSwitchedOffForJustThosePathsAndTheSwitchMovesWithThem() {
        protect("Root", "", "");
        protect("Public", "pub.lic", "");
        protect("Below", "pub.lic/below", "");
        ConfigFiles before = files();
        MappingEditor editor = new MappingEditor(xml, "Public");
        editor.takeOff(view("Public").filters().get(1));
        assertThat(view("Public").filters().get(1).rule().exclusions()).containsExactly("^/pub\\.lic$", "^/pub\\.lic/");
        assertThat(Loss.between(before, files())).extracting(Loss::mapping).containsExactly("Public", "Below");
        assertThatThrownBy(() -> new RealmAssignment(new WebXml(xml.toString()), "Below").set("default"))
                .hasMessageContaining("wider path");

        editor.setPaths(List.of(UrlPattern.parse("/open/*")));
        assertThat(view("Public").filters().get(1).rule().exclusions()).containsExactly("^/open/");
        new RealmAssignment(xml, "Public").set("default");
        assertThat(xml.toString()).doesNotContain(WebXml.EXCLUSION);

        editor.setPaths(List.of(UrlPattern.parse("*.pdf")));
        assertThatThrownBy(() -> editor.takeOff(view("Public").filters().get(1)))
                .hasMessageContaining("other mappings would lose it");
    }

    @Test
    void assignedFiltersFollowThePathsAndARealmReplacesAnother() {
        protect("Wiki", "wiki", "editors");
        new MappingEditor(xml, "Wiki").setPaths(List.of(UrlPattern.parse("/docs/*"), UrlPattern.parse("*.pdf")));
        assertThat(view("Wiki").filters()).hasSize(3).allMatch(row -> row.assigned() && row.alwaysRuns());
        assertThat(xml.toString()).doesNotContain("/wiki");

        new RealmAssignment(xml, "Wiki").set("partners");
        assertThat(running("Wiki")).containsExactly("Session", "Login-partners", "Wiki-roles");
    }

    @Test
    void pathsOfEveryKindSurviveTheForm() {
        List<UrlPattern> paths = Patterns.parse(List.of("/*", "/a/*", "/login.do", "/sap*", "*.pdf", "/"));
        assertThat(PathRows.read(PathRows.of(paths))).isEqualTo(paths);
    }

    @Test
    void serversBecomeFailoverBalancingOrPriorityGroups() {
        ServerList servers = new ServerList("a:1, b:1 | c:1", "on");
        assertThat(servers.getMode()).isEqualTo(ServerList.Mode.GROUPS);
        servers.getRows().getAll().get(0).setChoice("10");
        assertThat(servers.addresses() + " " + servers.balancing()).isEqualTo("b:1 | c:1 | a:1 true");
        servers.setMode(ServerList.Mode.FAILOVER);
        servers.getRows().raise(servers.getRows().getAll().get(2));
        assertThat(servers.addresses() + servers.balancing()).isEqualTo("a:1 c:1 b:1");
    }
}
