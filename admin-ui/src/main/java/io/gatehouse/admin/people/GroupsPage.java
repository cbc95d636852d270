package io.gatehouse.admin.people;

import io.gatehouse.admin.frame.Page;
import io.gatehouse.ejb.admin.UserAdmin;
import io.gatehouse.persistence.users.UserDirectory;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The groups, which are the roles unless a realm says otherwise. */
@Named
@ViewScoped
public class GroupsPage extends Page {
    @EJB
    UserAdmin admin;

    private List<UserDirectory.Group> groups = List.of();
    private String name = "";

    @PostConstruct
    void load() {
        groups = admin.groups();
    }

    public void add() {
        admin.addGroup(name);
        done("The group is added. Put users into it on their own pages.");
    }

    public void remove(String group) {
        admin.removeGroup(group);
        done("The group is removed.");
    }

    public List<UserDirectory.Group> getGroups() {
        return groups;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }
}
