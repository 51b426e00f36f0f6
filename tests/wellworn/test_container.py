"""Which folders are lost with a container. tests/container tries a real one."""

from pathlib import Path

import pytest

from routing import RoutingError
from wellworn import container
from wellworn.cli.addresses import urls_of
from wellworn.study.database import database_url, require_lasting

MOUNTS = f"""\
1 0 0:50 / / rw,relatime master:1 - overlay overlay rw,lowerdir=/a:/b
2 1 0:51 / /tmp rw,nosuid - tmpfs tmpfs rw
3 1 8:1 /var/lib/docker/volumes/wellworn/_data /data rw shared:2 master:3 - ext4 /dev/sda1 rw
4 3 8:1 /var/lib/docker/volumes/{"5e" * 32}/_data /data/nameless rw - ext4 /dev/sda1 rw
5 1 8:1 /home/me/my\\040studies /my\\040studies rw - ext4 /dev/sda1 rw
6 1 8:1 /var/lib/kubelet/pods/1/volumes/kubernetes.io~empty-dir/a /scratch rw - xfs /dev/sda1 rw
7 1 8:1 /srv/hidden /covered rw - ext4 /dev/sda1 rw
8 7 0:52 / /covered rw - tmpfs tmpfs rw
9 1 8:1 /srv/one.sqlite /opt/one.sqlite rw - ext4 /dev/sda1 rw
"""


@pytest.fixture
def inside(tmp_path, monkeypatch):
    (tmp_path / "mountinfo").write_text(MOUNTS)
    monkeypatch.setattr(container, "_MOUNTS", tmp_path / "mountinfo")
    monkeypatch.setenv("WELLWORN_CONTAINER", "1")


def is_refused(database):
    try:
        require_lasting(database_url(Path("study.toml"), str(database)))
    except RoutingError as error:
        return "would be lost with this container" in str(error)
    return False


def test_only_a_database_that_outlasts_the_container_is_taken(inside, tmp_path):
    (tmp_path / "link.sqlite").symlink_to("/data/a.sqlite")
    lasting = ["/data/a.sqlite", "/data/b/a.sqlite", "/my studies/a.sqlite", "sqlite:////data/a"]
    lasting += [tmp_path / "link.sqlite", "postgresql://database/studies"]
    lost = ["/a.sqlite", "/database/a.sqlite", "/data/../opt/a.sqlite", "/tmp/a.sqlite"]
    lost += ["/data/nameless/a.sqlite", "/scratch/a.sqlite", "/covered/a.sqlite"]
    lost += ["/opt/one.sqlite"]  # Its journal would be beside it.
    assert [each for each in lasting + lost if is_refused(each)] == lost


def test_a_container_is_known_by_its_marks_unless_the_setting_says_otherwise(
    inside, tmp_path, monkeypatch
):
    monkeypatch.setattr(container, "_MARKS", [tmp_path / ".dockerenv"])
    monkeypatch.delenv("KUBERNETES_SERVICE_HOST", raising=False)
    monkeypatch.delenv("WELLWORN_CONTAINER")
    assert not is_refused("/opt/a.sqlite")
    (tmp_path / ".dockerenv").touch()
    assert is_refused("/opt/a.sqlite")
    monkeypatch.setenv("WELLWORN_CONTAINER", "0")
    assert not is_refused("/opt/a.sqlite")
    monkeypatch.setenv("WELLWORN_CONTAINER", "no")
    with pytest.raises(RoutingError, match="WELLWORN_CONTAINER must be 0 or 1"):
        container.in_container()


def test_a_container_does_not_announce_its_inner_address(inside):
    assert urls_of("0.0.0.0", 8050, "") == ["http://127.0.0.1:8050/"]
