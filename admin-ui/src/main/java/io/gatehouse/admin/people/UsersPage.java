package io.gatehouse.admin.people;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.ejb.admin.UserAdmin;
import io.gatehouse.persistence.users.UserDirectory;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Set;

/** The list of users, and the form for a new one. */
@Named
@ViewScoped
public class UsersPage extends Page {
    private static final int PAGE_SIZE = 50;

    @EJB
    UserAdmin admin;

    private List<UserDirectory.Account> users = List.of();
    private List<UserDirectory.Group> allGroups = List.of();
    private Set<String> locked = Set.of();
    private long total;
    private int page;
    private String name = "";
    private String password = "";
    private String groups = "";

    @PostConstruct
    void load() {
        total = admin.count(Browser.parameter("q"), Browser.parameter("group"));
        page = Math.max(1, Math.min(getPages(), Browser.number("page", 1)));
        users = admin.search(Browser.parameter("q"), Browser.parameter("group"), (page - 1) * PAGE_SIZE, PAGE_SIZE);
        allGroups = admin.groups();
        locked = admin.lockedAmong(
                users.stream().map(UserDirectory.Account::name).toList());
    }

    public int getPages() {
        return (int) ((total + PAGE_SIZE - 1) / PAGE_SIZE);
    }

    public void add() {
        String stored = admin.add(name, password, List.of(groups.split(",")));
        done(
                "The user " + stored + (password.isEmpty() ? " needs a link to set a password." : " can log in now."),
                Browser.link("user", "name", stored));
    }

    public List<UserDirectory.Account> getUsers() {
        return users;
    }

    public List<UserDirectory.Group> getAllGroups() {
        return allGroups;
    }

    public long getTotal() {
        return total;
    }

    public int getPage() {
        return page;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public String getPassword() {
        return password;
    }

    public void setPassword(String password) {
        this.password = password;
    }

    public String getGroups() {
        return groups;
    }

    public void setGroups(String groups) {
        this.groups = groups;
    }

    public Set<String> getLocked() {
        return locked;
    }
}
